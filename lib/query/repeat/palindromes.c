/* sufdb_palindromes: the maximal palindromes of one document at a time, from mirrors.c, put in
 * order. It reads only the text. */
#include "query/repeat/mirrors.h"
#include "query/shared/bases.h"
#include "query/shared/limit.h"
#include "query/shared/spans.h"
#include "tree/text.h"

typedef struct {
    sufdb_place place;
    uint32_t length;
} palindrome;

typedef struct {
    const sufdb_index *index;
    mirror_search mirrors; /* its minimum length rises while the longest are sought */
    bool longest_only;
    byte_vector room; /* for the document's text, and once that is searched, for a result's */
    u64_vector found; /* in this document: pairs of an offset and a length */
    uint64_t beyond;  /* pairs from this one on are not among its first `limit` */
    uint64_t limit;
    uint64_t visited;
    VECTOR(palindrome) longest;
    sufdb_span_visitor *visit;
    void *context;
    bool goes_on;
} palindrome_search;

static void forget_found(palindrome_search *state)
{
    state->found.count = 0;
    state->beyond = UINT64_MAX;
}

/* The sort is stable and looks at a pair's first half. So it goes by length with the halves
 * swapped, and then by offset. */
static bool sort_found(u64_vector *found)
{
    bool has_memory = true;
    for (unsigned pass = 0; pass < 2 && has_memory; pass++) {
        for (size_t i = 0; i < found->count; i++) {
            found->items[i] = pair_of(low_of(found->items[i]), high_of(found->items[i]));
        }
        has_memory = radix_sort_high(found);
    }
    return has_memory;
}

static bool note_palindrome(void *context, uint32_t offset, uint32_t length)
{
    palindrome_search *state = context;
    u64_vector *found = &state->found;
    if (state->longest_only && length > state->mirrors.min_length) {
        state->mirrors.min_length = length;
        state->longest.count = 0;
        forget_found(state);
    }
    if (pair_of(offset, length) >= state->beyond) {
        return true;
    }
    if (is_worth_trimming(found->count, state->limit)) {
        if (!sort_found(found)) {
            return false;
        }
        state->beyond = found->items[state->limit];
        found->count = state->limit;
    }
    return vector_push(found, pair_of(offset, length));
}

static bool report(palindrome_search *state, palindrome found)
{
    sufdb_span span;
    if (!span_at(state->index, found.place, found.length, &state->room, &span)) {
        return false;
    }
    state->goes_on = state->visit(state->context, &span) && ++state->visited != state->limit;
    return true;
}

static bool search_document(palindrome_search *state, uint64_t number)
{
    const stored_document stored = index_document(state->index, number);
    const text_range range = segment_document_range(stored.seg, stored.document);
    const uint32_t length = range.end - range.start;
    state->goes_on = !segment_is_damaged(stored.seg);
    if (!state->goes_on || length < state->mirrors.min_length) {
        return true;
    }
    forget_found(state);
    bool has_memory =
        vector_reserve(&state->room, length) &&
        mirrors_find(&state->mirrors,
                     (sufdb_bytes){segment_text(stored.seg, range, state->room.items), length}) &&
        sort_found(&state->found);
    for (size_t i = 0; i < state->found.count && has_memory && state->goes_on; i++) {
        const uint64_t pair = state->found.items[i];
        const palindrome found = {{number, high_of(pair)}, low_of(pair)};
        has_memory =
            state->longest_only ? vector_push(&state->longest, found) : report(state, found);
    }
    return has_memory;
}

static bool search_index(palindrome_search *state)
{
    bool has_memory = true;
    for (uint64_t i = 0; i < state->index->document_count && has_memory && state->goes_on; i++) {
        has_memory = search_document(state, i);
    }
    for (size_t i = 0; i < state->longest.count && has_memory && state->goes_on; i++) {
        has_memory = report(state, state->longest.items[i]);
    }
    return has_memory;
}

sufdb_status sufdb_palindromes(const sufdb_index *index, const sufdb_palindrome_options *options,
                               sufdb_span_visitor *visit, void *context, sufdb_error *error)
{
    TRY(check_reserved(options, "sufdb_palindrome_options", error));
    const sufdb_palindrome_options chosen =
        options != NULL ? *options : (sufdb_palindrome_options){0};
    palindrome_search state = {.index = index,
                               .mirrors = {.index = index,
                                           .reverse_complement = chosen.reverse_complement,
                                           .note = note_palindrome,
                                           .context = &state},
                               .longest_only = chosen.min_length == 0,
                               .limit = chosen.limit,
                               .visit = visit,
                               .context = context,
                               .goes_on = true};
    TRY(check_min_length(max_size(chosen.min_length, 1), &state.mirrors.min_length, error));
    if (chosen.reverse_complement) {
        TRY(require_strands(index, "a reverse complement", error));
    }
    warn_of_mixed_alphabets(index);
    index_expect_reads(index, UINT64_MAX);
    const bool has_memory = search_index(&state);
    vector_free(&state.room);
    vector_free(&state.mirrors.radii);
    vector_free(&state.found);
    vector_free(&state.longest);
    return index_result(index, check_memory(has_memory, error), error);
}
