/* Decides how to find the lines that PCRE2 is to try. */
#ifndef SUFDB_QUERY_GREP_PLAN_H
#define SUFDB_QUERY_GREP_PLAN_H

#include "query/grep/regex.h"
#include "query/grep/sieve.h"
#include "query/hits.h"

typedef enum {
    METHOD_TREE,  /* the lines of `candidates`, each tagged with its pattern's number */
    METHOD_SIEVE, /* those at which `sieve` stops */
    METHOD_EVERY_LINE
} grep_method;

typedef struct {
    const sufdb_index *index;
    sufdb_grep_options options;
    VECTOR(regex) patterns;
    grep_method method;
    hit_set candidates;
    text_sieve sieve;
    sufdb_grep_plan report;
} grep_plan;

/* `plan` has its index and options, and is otherwise zeroed. It is to be freed regardless. */
sufdb_status grep_plan_make(grep_plan *plan, const sufdb_bytes *patterns, size_t pattern_count,
                            sufdb_error *error);
void grep_plan_free(grep_plan *plan);

/* Whether --include and --exclude let a document be searched. `name` is scratch space, which has
 * to grow: false in `*has_memory` if it cannot. */
bool grep_wants_document(const grep_plan *plan, stored_document document, byte_vector *name,
                         bool *has_memory);

#endif
