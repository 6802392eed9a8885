/* Manacher's algorithm, a document at a time. A palindrome's mirror image inside the one that
 * reaches furthest tells where to start comparing, which makes it linear. */
#include "base/utf8.h"
#include "query/bases.h"
#include "query/spans.h"

#define NOT_A_CHARACTER 0x110000 /* added to a stray byte, to keep it apart from code points */

typedef struct {
    const sufdb_index *index;
    bool reverse_complement;
    bool longest_only;
    uint32_t min_length;   /* rises while the longest are sought */
    u32_vector characters; /* for text beyond ASCII; else empty, and the units are bytes */
    u32_vector offsets;
    u32_vector radii;
    u64_vector found; /* in this document: a length, and an offset */
    VECTOR(sufdb_span) longest;
} palindrome_search;

static bool decode_characters(palindrome_search *state, sufdb_bytes text)
{
    size_t at = 0;
    while (at < text.length && text.data[at] < ASCII_END) {
        at++;
    }
    state->characters.count = state->offsets.count = 0;
    if (at == text.length || state->index->kind != CORPUS_TEXT) {
        return true;
    }
    for (at = 0; at < text.length;) {
        uint32_t character = text.data[at];
        const size_t length =
            character < ASCII_END ? 1 : utf8_decode(text.data + at, text.length - at, &character);
        if (!vector_push(&state->characters,
                         length > 0 ? character : NOT_A_CHARACTER + (uint32_t)text.data[at]) ||
            !vector_push(&state->offsets, (uint32_t)at)) {
            return false;
        }
        at += max_size(length, 1);
    }
    return vector_push(&state->offsets, (uint32_t)text.length);
}

static bool mirrors(const palindrome_search *state, const uint8_t *bytes, size_t a, size_t b)
{
    if (state->characters.count > 0) {
        return state->characters.items[a] == state->characters.items[b];
    }
    if (state->reverse_complement) {
        return bases_of(bytes[a]) * bases_of(bytes[b]) == bases_of('A') * bases_of('T');
    }
    return bytes[a] == bytes[b];
}

static bool note_palindrome(palindrome_search *state, size_t first, size_t end)
{
    if (state->characters.count > 0) {
        first = state->offsets.items[first];
        end = state->offsets.items[end];
    }
    const uint32_t length = (uint32_t)(end - first);
    if (length < state->min_length) {
        return true;
    }
    if (state->longest_only && length > state->min_length) {
        state->min_length = length;
        state->found.count = state->longest.count = 0;
    }
    return vector_push(&state->found, pair_of(length, (uint32_t)first));
}

/* Units [first, end). With radius r, centre c gives the palindrome [c - r, c + odd + r). */
static bool find_around_centres(palindrome_search *state, const uint8_t *bytes, size_t first,
                                size_t end, size_t odd)
{
    if (!vector_reserve(&state->radii, end - first)) {
        return false;
    }
    uint32_t *radii = state->radii.items;
    size_t reach = first; /* the end of the palindrome that reaches furthest */
    size_t reach_centre = first;
    for (size_t centre = first; centre < end; centre++) {
        size_t radius = 0;
        if (centre + odd < reach) {
            radius = min_size(radii[2 * reach_centre - centre - first], reach - centre - odd);
        }
        while (centre - radius > first && centre + odd + radius < end &&
               mirrors(state, bytes, centre - radius - 1, centre + odd + radius)) {
            radius++;
        }
        radii[centre - first] = (uint32_t)radius;
        if (centre + odd + radius > reach) {
            reach = centre + odd + radius;
            reach_centre = centre;
        }
        if ((2 * radius + odd) * UTF8_MAX >= state->min_length &&
            !note_palindrome(state, centre - radius, centre + odd + radius)) {
            return false;
        }
    }
    return true;
}

/* Leaves `found` as an offset and a length each, sorted. */
static bool search_document(palindrome_search *state, sufdb_bytes text)
{
    bool has_memory = decode_characters(state, text);
    const size_t units = state->characters.count > 0 ? state->characters.count : text.length;
    for (size_t first = 0, end = 0; first < units && has_memory; first = end + 1) {
        end = index_has_strands(state->index)
                  ? first + bases_prefix(text.data + first, units - first)
                  : units;
        has_memory =
            find_around_centres(state, text.data, first, end, 0) &&
            (state->reverse_complement || find_around_centres(state, text.data, first, end, 1));
    }
    has_memory = has_memory && radix_sort_high(&state->found);
    for (size_t i = 0; i < state->found.count; i++) {
        state->found.items[i] =
            pair_of(low_of(state->found.items[i]), high_of(state->found.items[i]));
    }
    return has_memory && radix_sort_high(&state->found);
}

static sufdb_status search_index(palindrome_search *state, sufdb_span_visitor *visit, void *context,
                                 sufdb_error *error)
{
    for (uint64_t number = 0; number < state->index->document_count; number++) {
        sufdb_document document;
        TRY(sufdb_get_document(state->index, number, &document, error));
        state->found.count = 0;
        TRY(check_memory(document.text.length < state->min_length ||
                             search_document(state, document.text),
                         error));
        for (size_t i = 0; i < state->found.count; i++) {
            const uint64_t found = state->found.items[i];
            const sufdb_span span = {{number, high_of(found)},
                                     {document.text.data + high_of(found), low_of(found)}};
            if (state->longest_only) {
                TRY(check_memory(vector_push(&state->longest, span), error));
            } else if (!visit(context, &span)) {
                return SUFDB_OK;
            }
        }
    }
    for (size_t i = 0; i < state->longest.count && visit(context, &state->longest.items[i]); i++) {
    }
    return SUFDB_OK;
}

sufdb_status sufdb_palindromes(const sufdb_index *index, const sufdb_palindrome_options *options,
                               sufdb_span_visitor *visit, void *context, sufdb_error *error)
{
    const sufdb_palindrome_options chosen =
        options != NULL ? *options : (sufdb_palindrome_options){0};
    palindrome_search state = {.index = index,
                               .reverse_complement = chosen.reverse_complement,
                               .longest_only = chosen.min_length == 0};
    TRY(check_min_length(max_size(chosen.min_length, 1), &state.min_length, error));
    if (chosen.reverse_complement) {
        TRY(require_strands(index, "--reverse-complement", error));
    }
    index_expect_reads(index, UINT64_MAX);
    const sufdb_status status = search_index(&state, visit, context, error);
    vector_free(&state.characters);
    vector_free(&state.offsets);
    vector_free(&state.radii);
    vector_free(&state.found);
    vector_free(&state.longest);
    return status;
}
