/* JSON, read in place: nothing is allocated, and a value is just its range of bytes in the text.
 *
 * The grammar is RFC 8259's, with what Python's json module adds: NaN, Infinity and -Infinity, and
 * surrogates that are not paired. A string may hold bytes that are not UTF-8, and raw control
 * characters other than NUL and line ends. Numbers are never converted, so they have no limit. */
#ifndef SUFDB_INPUT_JSON_H
#define SUFDB_INPUT_JSON_H

#include "sufdb.h"

#define JSON_MAX_NESTING 1000

static inline bool json_is_space(int byte)
{
    return byte == ' ' || byte == '\t' || byte == '\n' || byte == '\r';
}

/* ---- Any text ---- */

typedef enum {
    JSON_VALID,
    JSON_CUT_OFF, /* the text is only the start of a value */
    JSON_TOO_DEEP,
    JSON_BROKEN
} json_problem;

typedef struct {
    json_problem problem;
    size_t offset;     /* of the first byte that is wrong */
    const char *cause; /* for JSON_BROKEN */
} json_verdict;

/* Whether the text is one value, with nothing but white space around it. */
json_verdict json_validate(sufdb_bytes text);

/* Finds where a value ends, by its brackets and quotes alone. Zero it to begin. */
typedef struct {
    size_t end; /* how far it has got */
    size_t depth;
    bool in_string;
} json_extent;

/* True once the value that `text` starts with is known to end at `extent->end`. Otherwise it can be
 * called again with more of the same text, and goes on where it stopped. */
bool json_find_end(sufdb_bytes text, json_extent *extent);

/* ---- Values that are valid, and have no white space around them ---- */

typedef enum {
    JSON_NULL,
    JSON_BOOLEAN,
    JSON_NUMBER,
    JSON_STRING,
    JSON_ARRAY,
    JSON_OBJECT
} json_type;

json_type json_type_of(sufdb_bytes value);

/* With its article, such as "an array". */
const char *json_type_name(json_type type);

typedef struct {
    sufdb_bytes key; /* between its quotes, still escaped; empty for an array's item */
    sufdb_bytes value;
} json_member;

typedef struct {
    sufdb_bytes rest;
    bool has_keys;
} json_iterator;

/* Over an object or an array. */
json_iterator json_iterate(sufdb_bytes container);
bool json_next(json_iterator *iterator, json_member *member);

/* What stands between a string's quotes. */
static inline sufdb_bytes json_string_body(sufdb_bytes string)
{
    return (sufdb_bytes){string.data + 1, string.length - 2};
}

/* Moves the start of a string's body to `into` as UTF-8, and returns how many bytes that made.
 * `capacity` is at least UTF8_MAX. A surrogate that is not paired becomes U+FFFD. */
size_t json_unescape(sufdb_bytes *body, uint8_t *into, size_t capacity);

/* Moves past what makes `count` bytes of UTF-8, or up to the end, and returns how many it has
 * passed. An escape is never divided, so that may be up to a character more. */
size_t json_skip(sufdb_bytes *body, size_t count);

/* The bytes of UTF-8 that a string's body makes. */
size_t json_unescaped_length(sufdb_bytes body);

#endif
