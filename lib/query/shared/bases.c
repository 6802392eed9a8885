#include "query/shared/bases.h"

#include "base/lanes.h"
#include "base/normalize.h"

unsigned bases_of(uint8_t code)
{
    static const uint8_t sets[BYTE_VALUES] = {
        ['A'] = 1,  ['C'] = 2,  ['M'] = 3,  ['G'] = 4, ['R'] = 5,  ['S'] = 6,
        ['V'] = 7,  ['T'] = 8,  ['U'] = 8,  ['W'] = 9, ['Y'] = 10, ['H'] = 11,
        ['K'] = 12, ['D'] = 13, ['B'] = 14, ['N'] = 15};
    return sets[code];
}

/* The length of the longest prefix that is all bases. */
static size_t bases_prefix(const uint8_t *letters, size_t length)
{
    size_t at = 0;
#ifdef HAS_LANES
    for (; at + 16 <= length; at += 16) {
        const byte_lanes block = lanes_load(letters + at);
        /* T and U differ only in their lowest bit, and A and C only in the next. Setting that bit
         * lets one comparison find both letters. */
        const byte_lanes found =
            lanes_or(lanes_or(lanes_equal(lanes_or(block, lanes_repeat(1)), lanes_repeat('U')),
                              lanes_equal(lanes_or(block, lanes_repeat(2)), lanes_repeat('C'))),
                     lanes_equal(block, lanes_repeat('G')));
        if (lanes_mask(found) != UINT16_MAX) {
            break;
        }
    }
#endif
    while (at < length && is_base(letters[at])) {
        at++;
    }
    return at;
}

size_t matchable_prefix(const sufdb_index *index, const uint8_t *letters, size_t length)
{
    if (index->content == SUFDB_CONTENT_PROTEIN && length > 0) {
        const uint8_t *unknown = memchr(letters, UNKNOWN_RESIDUE, length);
        return unknown != NULL ? (size_t)(unknown - letters) : length;
    }
    return index_has_strands(index) ? bases_prefix(letters, length) : length;
}

uint8_t complement_of(const sufdb_index *index, uint8_t code)
{
    static const uint8_t pairs[BYTE_VALUES] = {
        ['A'] = 'T', ['C'] = 'G', ['G'] = 'C', ['T'] = 'A', ['U'] = 'A', ['R'] = 'Y', ['Y'] = 'R',
        ['K'] = 'M', ['M'] = 'K', ['B'] = 'V', ['V'] = 'B', ['D'] = 'H', ['H'] = 'D'};
    const uint8_t paired = pairs[code];
    if (paired == 0) {
        return code;
    }
    return paired == index->foreign_letter ? index->own_letter : paired;
}

bool query_as_indexed(const sufdb_index *index, sufdb_bytes *query, bool reverse, byte_vector *copy)
{
    if (index->kind != CORPUS_SEQUENCES) {
        return !index->is_normalized || normalize_into(copy, query);
    }
    copy->count = 0;
    if (!vector_reserve(copy, query->length)) {
        return false;
    }
    const sufdb_bytes given = *query;
    uint8_t *restrict letters = copy->items;
    for (size_t i = 0; i < given.length; i++) {
        letters[i] = reverse ? complement_of(index, ascii_upper(given.data[given.length - 1 - i]))
                             : letter_as_indexed(index, given.data[i]);
    }
    copy->count = query->length;
    query->data = copy->items;
    return true;
}

bool query_for_matching(const sufdb_index *index, sufdb_bytes *query, bool reverse,
                        byte_vector *copy)
{
    if (!query_as_indexed(index, query, reverse, copy)) {
        return false;
    }
    for (size_t at = 0; index->kind == CORPUS_SEQUENCES && at < copy->count; at++) {
        at += matchable_prefix(index, copy->items + at, copy->count - at);
        /* Sequences are stored in upper case, so this is in none. In upper case it matches nothing
         * in any alphabet, so a query may pass through here twice. After the last letter it goes
         * into the spare item that a reserved vector always has. */
        copy->items[at] = 'x';
    }
    return true;
}

bool query_respelt(const sufdb_index *index, sufdb_bytes query, byte_vector *copy)
{
    copy->count = 0;
    if (!vector_reserve(copy, query.length)) {
        return false;
    }
    for (size_t i = 0; i < query.length; i++) {
        copy->items[i] = query.data[i] == index->own_letter ? index->foreign_letter : query.data[i];
    }
    copy->count = query.length;
    return true;
}

sufdb_status require_strands(const sufdb_index *index, const char *feature, sufdb_error *error)
{
    if (index_has_strands(index)) {
        return SUFDB_OK;
    }
    return fail(error, SUFDB_ERROR_ARGUMENT, "%s needs DNA or RNA, and %s %s", feature, index->path,
                index->kind == CORPUS_SEQUENCES ? "holds protein"
                                                : "was not built from FASTA or FASTQ records");
}
