/* Reads the parts of an expression that stand for one character. */
#ifndef SUFDB_QUERY_GREP_ATOMS_H
#define SUFDB_QUERY_GREP_ATOMS_H

#include "query/grep/rarity.h"
#include "query/grep/regex.h"

/* An expression that PCRE2 has accepted, being read. */
typedef struct {
    planner *plan;
    const regex *compiled;
    const uint8_t *at;
    const uint8_t *end;
    bool ignore_case;
    bool is_quoted; /* between \Q and \E */
    bool is_lost;   /* syntax was met that is not understood, so nothing is known */
} regex_reader;

/* The byte so far ahead, or 0. */
static inline uint8_t reader_peek(const regex_reader *reader, size_t ahead)
{
    return ahead < (size_t)(reader->end - reader->at) ? reader->at[ahead] : 0;
}

static inline bool is_one_of(uint8_t byte, const char *bytes)
{
    return byte != 0 && strchr(bytes, byte) != NULL;
}

/* Passes over `word` if it comes next. */
bool reader_accept(regex_reader *reader, const char *word);

/* Each starts at its first byte, and fills a zeroed class. */
void read_literal(regex_reader *reader, character_class *class);
void read_bracket(regex_reader *reader, character_class *class);
void read_escape(regex_reader *reader, character_class *class);

#endif
