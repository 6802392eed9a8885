/* The letters of sequences, as queries see them. They are upper case, and in DNA and RNA, T and U
 * are two spellings of one base; tree/content.h says how an index stores it. */
#ifndef SUFDB_QUERY_SHARED_BASES_H
#define SUFDB_QUERY_SHARED_BASES_H

#include "base/utf8.h"
#include "tree/content.h"

/* The bases that an IUPAC code stands for, a bit each for A, C, G and T; 0 for any other byte. */
unsigned bases_of(uint8_t code);

/* Whether the letter is one definite base. In DNA and RNA the others are in no match or repeat. */
static inline bool is_base(uint8_t letter)
{
    /* A bit for each letter of the alphabet that is a base. */
    const uint32_t letters = 1U << ('A' - 'A') | 1U << ('C' - 'A') | 1U << ('G' - 'A') |
                             1U << ('T' - 'A') | 1U << ('U' - 'A');
    return (uint8_t)(letter - 'A') < 26 && ((letters >> (letter - 'A')) & 1) != 0;
}

#define UNKNOWN_RESIDUE 'X'

/* Whether the letter is in no repeat and no match, not even with itself: in DNA and RNA anything
 * but a definite base, and in protein X. Text and raw bytes have no such letter. */
static inline bool matches_nothing(const sufdb_index *index, uint8_t letter)
{
    return index->content == SUFDB_CONTENT_PROTEIN ? letter == UNKNOWN_RESIDUE
                                                   : index_has_strands(index) && !is_base(letter);
}

/* The length of the longest prefix without a letter that matches nothing. */
size_t matchable_prefix(const sufdb_index *index, const uint8_t *letters, size_t length);

/* In DNA and RNA, U for T and T for U, in the same case. Any other byte is returned as it is. */
static inline uint8_t other_spelling(const sufdb_index *index, uint8_t letter)
{
    const uint8_t upper = ascii_upper(letter);
    return index_has_strands(index) && (upper == 'T' || upper == 'U') ? letter ^ ('T' ^ 'U')
                                                                      : letter;
}

/* Whether two letters that the index stores are equal, or spell the same base. */
static inline bool is_same_letter(const sufdb_index *index, uint8_t a, uint8_t b)
{
    return a == b || (index->spelling == SPELT_BOTH && other_spelling(index, a) == b);
}

/* A letter of a query as an index of sequences spells it. */
static inline uint8_t letter_as_indexed(const sufdb_index *index, uint8_t letter)
{
    const uint8_t upper = ascii_upper(letter);
    return upper == index->foreign_letter ? index->own_letter : upper;
}

/* Other bytes are their own complement. */
uint8_t complement_of(const sufdb_index *index, uint8_t code);

/* A query as the index would hold it: `*query` itself, or a version in `copy`. That of text is
 * normalized, and so of another length. That of a sequence is in upper case and in the index's
 * spelling, and with `reverse` it is the reverse complement. False when memory is out, here and
 * below. */
bool query_as_indexed(const sufdb_index *index, sufdb_bytes *query, bool reverse,
                      byte_vector *copy);

/* The same for matching: letters that match nothing become one that no sequence index holds. */
bool query_for_matching(const sufdb_index *index, sufdb_bytes *query, bool reverse,
                        byte_vector *copy);

/* Whether a segment has only the letter that queries are not spelt with. */
static inline bool is_spelt_otherwise(const sufdb_index *index, const segment *seg)
{
    return index->spelling == SPELT_BOTH &&
           segment_spelling(seg) == (index->own_letter == 'T' ? SPELT_U : SPELT_T);
}

/* Puts into `copy` what such a segment would hold for a query that one of the above has made. */
bool query_respelt(const sufdb_index *index, sufdb_bytes query, byte_vector *copy);

/* An error unless the index holds DNA or RNA. `feature` is the subject of its message. */
sufdb_status require_strands(const sufdb_index *index, const char *feature, sufdb_error *error);

#endif
