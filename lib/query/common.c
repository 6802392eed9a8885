/* The longest strings that the index shares with a query.
 *
 * In text an occurrence counts only if it splits no character, in the query or in the index. If
 * none of the longest is left, the walk is repeated with matches cut one byte shorter. */
#include "base/key_map.h"
#include "query/bases.h"
#include "query/pattern.h"
#include "query/spans.h"
#include "query/statistics.h"

typedef struct {
    const sufdb_index *index;
    uint32_t cap;
    uint32_t length;   /* the longest match so far, whole or not */
    place_list places; /* those of that length, each once */
    key_map seen;
    byte_vector copy;
    hit_set hits;
    bool found;
} common_search;

static bool note_match(common_search *state, const statistics_walk *walk, uint32_t segment_number)
{
    if (walk->at.depth > state->length) {
        state->length = walk->at.depth;
        state->places.count = 0;
        key_map_free(&state->seen);
    }
    const uint64_t key = pair_of(segment_number, walk->at.first);
    if (!span_is_whole(state->index, walk->query, walk->start, state->length) ||
        key_map_get(&state->seen, &key, sizeof key) != 0) {
        return true;
    }
    return key_map_set(&state->seen, &key, sizeof key, 1) &&
           vector_push(&state->places, (pattern_place){.at = walk->at, .segment = segment_number});
}

static bool walk_query(common_search *state, sufdb_bytes query)
{
    const sufdb_index *index = state->index;
    index_expect_reads(index, query.length);
    if (!query_for_matching(index, &query, false, &state->copy)) {
        return false;
    }
    for (uint32_t i = 0; i < index->segments.count; i++) {
        statistics_walk walk = statistics_from(&index->segments.items[i], query, 0, state->cap);
        while (statistics_next(&walk, query.length)) {
            if (walk.at.depth >= max_u32(state->length, 1) && !note_match(state, &walk, i)) {
                return false;
            }
        }
    }
    return true;
}

static bool add_occurrences(common_search *state, const pattern_place *place)
{
    const segment *part = place_segment(state->index, place);
    for (uint32_t rank = place->at.first; rank < place->at.end; rank++) {
        const uint32_t position = segment_leaf(part, rank);
        if (segment_live_leaves(part, rank, rank + 1) == 1 &&
            span_is_whole_at(state->index, part, position, state->length)) {
            state->found = true;
            if (!hits_add(&state->hits, place->segment, position, state->length)) {
                return false;
            }
        }
    }
    return true;
}

static bool find_common(common_search *state, const sufdb_bytes *queries, size_t query_count)
{
    bool has_memory = hits_init(&state->hits, state->index, 0);
    for (unsigned trimmed = 0; trimmed <= MAX_TRIMMED && state->cap > 0 && !state->found;
         trimmed++) {
        state->length = 0;
        state->places.count = 0;
        for (size_t i = 0; i < query_count && has_memory; i++) {
            has_memory = walk_query(state, queries[i]);
        }
        for (size_t i = 0; i < state->places.count && has_memory; i++) {
            has_memory = add_occurrences(state, &state->places.items[i]);
        }
        state->cap = max_u32(state->length, 1) - 1;
    }
    return has_memory;
}

sufdb_status sufdb_longest_common(const sufdb_index *index, const sufdb_bytes *queries,
                                  size_t query_count, sufdb_span_visitor *visit, void *context,
                                  sufdb_error *error)
{
    common_search state = {.index = index, .cap = UINT32_MAX};
    sufdb_status status = check_memory(find_common(&state, queries, query_count), error);
    if (status == SUFDB_OK) {
        status = spans_visit(&state.hits, visit, context, error);
    }
    vector_free(&state.places);
    key_map_free(&state.seen);
    vector_free(&state.copy);
    hits_free(&state.hits);
    return status;
}
