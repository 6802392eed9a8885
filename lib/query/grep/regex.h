/* PCRE2, which has the last word on whether a line matches. */
#ifndef SUFDB_QUERY_GREP_REGEX_H
#define SUFDB_QUERY_GREP_REGEX_H

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include "base/error.h"
#include "base/vector.h"

typedef struct {
    pcre2_code *code;
    bool is_jitted;
} compiled_code;

typedef struct {
    byte_vector source; /* as an expression, even if it was a fixed string; without -w and -x */
    bool is_utf8;
    bool ignore_case;
    compiled_code general;
    compiled_code ascii; /* if there is one, the same but quicker on lines of ASCII */
} regex;

/* `*compiled` starts zeroed, and is to be freed regardless. */
sufdb_status regex_compile(regex *compiled, sufdb_bytes pattern, const sufdb_grep_options *options,
                           bool is_text, sufdb_error *error);
void regex_free(regex *compiled);

/* Sets a bit for each ASCII character that `atom`, a class or escape of that
 * expression, matches. */
bool regex_ascii_members(const regex *compiled, sufdb_bytes atom, bool ignore_case,
                         uint64_t members[2]);

/* Whether our case tables know every pair of cases that PCRE2's do. */
bool regex_cases_are_known(void);

/* What one thread needs to match. Starts zeroed. */
typedef struct {
    pcre2_match_data *data;
    pcre2_match_context *context;
    pcre2_jit_stack *stack;
    int failure; /* PCRE2's error code, once a match has met a limit */
} regex_matcher;

bool matcher_prepare(regex_matcher *matcher);
void matcher_free(regex_matcher *matcher);

/* A line, and what has been learnt of it. */
typedef struct {
    sufdb_bytes text;
    bool is_ascii;
    size_t valid_start; /* the stretch of valid UTF-8 last searched */
    size_t valid_end;
} regex_subject;

regex_subject regex_subject_of(sufdb_bytes line);

/* The first match that starts at or after `from`, which never falls from call to call.
 * False if there is none, or on a failure. */
bool regex_find(const regex *compiled, regex_matcher *matcher, regex_subject *subject, size_t from,
                sufdb_range *found);

typedef struct {
    char text[128];
} regex_words;

regex_words regex_explain(int code);

#endif
