/* The longest common substrings of the index and the queries.
 *
 * Threads search the slices for matches that are about as long as the longest so far, and each of
 * those that still is at the end gives its leaves. In text an occurrence counts only if it splits
 * no character, in the query or in the index. If none is left the next shorter length is tried, at
 * most MAX_TRIMMED times, so that is the margin within which matches are kept. */
#include "base/key_map.h"
#include "base/parallel.h"
#include "base/utf8.h"
#include "query/match/long_matches.h"
#include "query/pattern/first_hits.h"
#include "query/shared/spans.h"
#include "tree/leaves.h"

typedef struct {
    long_match found;
    uint32_t segment;
    size_t strand;
} common_candidate;

typedef struct {
    VECTOR(common_candidate) candidates;
    uint32_t longest;
} candidate_list;

typedef struct {
    matching_job job;
    uint32_t margin;
    VECTOR(candidate_list) slots; /* of the tasks in progress */
    candidate_list gathered;
    _Atomic uint32_t longest; /* that of `gathered`, for the other threads */
    bool has_memory;

    key_map seen; /* from a string's segment and first leaf to the length at which it was taken */
    hit_set hits;
    bool has_hits;
} common_search;

static bool search_slice(const matching_job *job, query_slice slice, uint32_t segment_number,
                         long_match_search *search, candidate_list *list)
{
    const segment *seg = index_segment(job->index, segment_number);
    search->matches.count = 0;
    bool has_memory = find_long_matches(seg, strand_text(job, slice.strand, seg), slice, search);
    for (size_t i = 0; i < search->matches.count && has_memory; i++) {
        const common_candidate candidate = {search->matches.items[i], segment_number, slice.strand};
        has_memory = known_length(candidate.found.match) < shortest_wanted(search) ||
                     vector_push(&list->candidates, candidate);
    }
    return has_memory;
}

static bool search_task(void *context, size_t task, unsigned slot)
{
    common_search *state = context;
    const matching_job *job = &state->job;
    long_match_search search = {
        .min_length = 1, .margin = state->margin, .longest = state->longest};
    candidate_list list = state->slots.items[slot]; /* a copy: slots share cache lines */
    bool has_memory = true;
    list.candidates.count = 0;
    for (size_t i = job->task_starts.items[task]; i < job->task_starts.items[task + 1]; i++) {
        for (uint32_t s = 0; s < job->index->segments.count && has_memory; s++) {
            has_memory = search_slice(job, job->slices.items[i], s, &search, &list);
        }
    }
    list.longest = search.longest;
    state->slots.items[slot] = list;
    vector_free(&search.matches);
    return has_memory;
}

static bool gather_task(void *context, size_t task, unsigned slot)
{
    (void)task;
    common_search *state = context;
    const candidate_list *list = &state->slots.items[slot];
    candidate_list *gathered = &state->gathered;
    if (list->longest > gathered->longest + state->margin) {
        gathered->candidates.count = 0;
    }
    state->longest = gathered->longest = max_u32(gathered->longest, list->longest);
    for (size_t i = 0; i < list->candidates.count && state->has_memory; i++) {
        const common_candidate candidate = list->candidates.items[i];
        state->has_memory =
            known_length(candidate.found.match) + state->margin < gathered->longest ||
            vector_push(&gathered->candidates, candidate);
    }
    return state->has_memory;
}

/* Whether the piece of a match, or its like in some copy, splits no character of the query. The
 * copies that are over a character away from both ends of the repeat all have the same neighbours,
 * so one of those is enough. */
static bool is_whole_in_query(const sufdb_index *index, sufdb_bytes query, long_match found,
                              known_match piece)
{
    for (uint32_t i = 0; i <= min_u32(found.copies, UTF8_MAX); i++) {
        if (span_is_whole(index, query, piece.start - i * found.period, known_length(piece)) ||
            span_is_whole(index, query, piece.start - (found.copies - i) * found.period,
                          known_length(piece))) {
            return true;
        }
    }
    return false;
}

static bool add_whole_occurrences(common_search *state, uint32_t segment_number, match_ranks ranks,
                                  uint32_t length)
{
    const sufdb_index *index = state->job.index;
    const segment *seg = index_segment(index, segment_number);
    leaf_scan leaves;
    for (leaf_scan_start(&leaves, seg, ranks.first, ranks.end); leaf_scan_next(&leaves);) {
        for (uint32_t i = 0; i < leaves.count; i++) {
            const uint32_t rank = leaves.first + i;
            if (segment_live_leaves(seg, rank, rank + 1) == 0 ||
                !span_is_whole_at(index, seg, leaves.positions[i], length)) {
                continue;
            }
            state->has_hits = true;
            if (!hits_add(&state->hits, segment_number, leaves.positions[i], length)) {
                return false;
            }
        }
    }
    return true;
}

/* A string of whole, valid characters splits none wherever it stands. */
static bool add_occurrences(common_search *state, uint32_t segment_number, match_ranks ranks,
                            sufdb_bytes string)
{
    const sufdb_index *index = state->job.index;
    const uint32_t length = (uint32_t)string.length;
    const uint64_t key = pair_of(segment_number, ranks.first);
    if (key_map_get(&state->seen, &key, sizeof key) == length) {
        return true;
    }
    if (!key_map_set(&state->seen, &key, sizeof key, length)) {
        return false;
    }
    if (index->kind == CORPUS_TEXT && utf8_valid_length(string.data, length) < length) {
        return add_whole_occurrences(state, segment_number, ranks, length);
    }
    const pattern_locus locus = {.at = {.first = ranks.first, .end = ranks.end, .depth = length},
                                 .segment = segment_number};
    state->has_hits |= cursor_count(index_segment(index, segment_number), &locus.at) > 0;
    return hits_add_locus(&state->hits, &locus, length);
}

/* Adds the occurrences of each piece of this length that the candidate has. */
static bool add_pieces(common_search *state, const common_candidate *candidate, uint32_t length)
{
    const segment *seg = index_segment(state->job.index, candidate->segment);
    const sufdb_bytes query = strand_text(&state->job, candidate->strand, seg);
    const known_match match = candidate->found.match;
    for (uint32_t skipped = 0; skipped + length <= known_length(match); skipped++) {
        const known_match piece = {match.start + skipped, match.start + skipped + length,
                                   match.position + skipped};
        if (is_whole_in_query(state->job.index, query, candidate->found, piece) &&
            !add_occurrences(state, candidate->segment, ranks_of_match(seg, query.data, piece),
                             (sufdb_bytes){query.data + piece.start, length})) {
            return false;
        }
    }
    return true;
}

/* False when memory is out. */
static bool find_common(common_search *state)
{
    const matching_job *job = &state->job;
    if (!hits_init(&state->hits, job->index, job->options.limit) ||
        !vector_init(&state->slots, pipeline_slots(job->threads)) ||
        !pipeline_run(job->threads, matching_task_count(job), search_task, gather_task, state) ||
        !state->has_memory) {
        return false;
    }
    const candidate_list *gathered = &state->gathered;
    for (uint32_t trimmed = 0;
         trimmed <= state->margin && trimmed < gathered->longest && !state->has_hits; trimmed++) {
        for (size_t i = 0; i < gathered->candidates.count; i++) {
            if (!add_pieces(state, &gathered->candidates.items[i], gathered->longest - trimmed)) {
                return false;
            }
        }
    }
    return true;
}

sufdb_status sufdb_find_common(const sufdb_index *index, const sufdb_bytes *queries,
                               size_t query_count, const sufdb_match_options *options,
                               sufdb_span_visitor *visit, void *context, sufdb_error *error)
{
    common_search state = {.margin = index->kind == CORPUS_TEXT ? MAX_TRIMMED : 0,
                           .has_memory = true};
    sufdb_status status =
        matching_prepare(&state.job, index, queries, query_count, options, 1, error);
    if (status == SUFDB_OK) {
        status = index_result(index, check_memory(find_common(&state), error), error);
    }
    if (status == SUFDB_OK) {
        status = spans_visit(&state.hits, visit, context, error);
    }
    for (size_t i = 0; i < state.slots.count; i++) {
        vector_free(&state.slots.items[i].candidates);
    }
    vector_free(&state.slots);
    vector_free(&state.gathered.candidates);
    matching_free(&state.job);
    key_map_free(&state.seen);
    hits_free(&state.hits);
    return status;
}

sufdb_status sufdb_longest_common(const sufdb_index *index, const sufdb_bytes *queries,
                                  size_t query_count, sufdb_span_visitor *visit, void *context,
                                  sufdb_error *error)
{
    return sufdb_find_common(index, queries, query_count, NULL, visit, context, error);
}
