/* From a pattern and its options to its occurrences, with which every query on patterns begins. */
#ifndef SUFDB_QUERY_PATTERN_PATTERN_H
#define SUFDB_QUERY_PATTERN_PATTERN_H

#include "query/pattern/loci.h"

/* Checks the options that a caller gave, and replaces NULL by the defaults. */
static inline sufdb_status search_resolve(const sufdb_search **search, sufdb_error *error)
{
    static const sufdb_search defaults = {0};
    TRY(check_reserved(*search, "sufdb_search", error));
    *search = *search != NULL ? *search : &defaults;
    return SUFDB_OK;
}

/* Whether one descent in each segment answers it. */
bool search_is_exact(const sufdb_index *index, const sufdb_search *search);

/* Whether the pattern makes sense with these options and this index. */
sufdb_status pattern_check(const sufdb_index *index, sufdb_bytes pattern,
                           const sufdb_search *search, sufdb_error *error);

/* Checks the pattern, and replaces `matches` by its occurrences. */
sufdb_status pattern_match(const sufdb_index *index, sufdb_bytes pattern,
                           const sufdb_search *search, pattern_matches *matches,
                           sufdb_error *error);

/* The same as loci alone, into an empty list. A search with edits is refused: whether it has a hit
 * depends on the text around the string that matches. */
sufdb_status pattern_search(const sufdb_index *index, sufdb_bytes pattern,
                            const sufdb_search *search, pattern_loci *loci, sufdb_error *error);

/* The live leaves below all of them. */
uint64_t count_occurrences(const sufdb_index *index, const pattern_loci *loci);

static inline uint64_t count_matches(const sufdb_index *index, const pattern_matches *matches)
{
    return count_occurrences(index, &matches->loci) + matches->hit_count;
}

#endif
