/* Seed and extend. The seeds are the query's substrings of length S that start at the multiples of
 * a step, L - S + 1, where L is the minimum length. Every match of L bytes has a whole seed in it.
 * So only the seeds are looked up, in batches, and each of their occurrences is extended both ways.
 *
 * Invariant: a match is reported by its first seed alone, which is the one that extends to the left
 * by less than a step. So none is reported twice, even from different slices.
 *
 * The cost is one descent for each step, and one extension for each occurrence of a seed. In
 * repetitive text most occurrences belong to matches that an earlier seed has reported; those are
 * passed over in bulk, and long extensions take constant time. */
#include "query/match/seeds.h"

#include "query/match/statistics.h"
#include "tree/descent.h"
#include "tree/leaves.h"
#include "tree/text.h"

#define SEED_BATCH 256
#define TEXT_SEED 24        /* bytes; natural text repeats itself more than its alphabet suggests */
#define FREQUENT_SEED 64    /* occurrences, above which those of reported matches are passed over */
#define DIRECT_EXTENSION 64 /* bytes that are simply compared */

typedef struct {
    const matching_job *job;
    const segment *seg;
    uint32_t segment_number;
    size_t strand;
    sufdb_bytes query;
    uint32_t seed_length;
    uint32_t step;
    match_sink sink;

    /* The long match that reaches furthest so far. It ends at the query's offset `reach`, and in it
     * offset q stands at the text's position q + diagonal, modulo 2^32. */
    uint32_t reach;
    uint32_t diagonal;
} seed_search;

/* A shorter seed allows a longer step, but occurs more often by chance. A base tells 2 bits and a
 * residue about 4, so this takes two letters more than would single out one leaf. */
uint32_t choose_seed_length(const matching_job *job, const segment *seg)
{
    const unsigned bits = bit_width(segment_leaf_count(seg));
    const uint32_t selective = index_has_strands(job->index)          ? bits / 2 + 2
                               : job->index->kind == CORPUS_SEQUENCES ? bits / 4 + 2
                                                                      : TEXT_SEED;
    return min_u32(job->min_length, max_u32(selective, job->min_length / 2));
}

/* How far the query from `at` matches the text from `position`. Where an earlier match covers the
 * query, the query equals some text, so an LCE query between two positions answers in constant
 * time. Without that, a million A against a million A would take quadratic time. */
static uint32_t extend_right(seed_search *state, uint32_t position, uint32_t at)
{
    const uint32_t rest = (uint32_t)state->query.length - at;
    uint32_t length =
        segment_match(state->seg, position,
                      (sufdb_bytes){state->query.data + at, min_u32(rest, DIRECT_EXTENSION)});
    if (length < DIRECT_EXTENSION) {
        return length;
    }
    if (at + length < state->reach) {
        length = segment_lce(state->seg, position, at + state->diagonal, state->reach - at);
        if (at + length < state->reach) {
            return length;
        }
    }
    length += segment_match(state->seg, (uint64_t)position + length,
                            (sufdb_bytes){state->query.data + at + length, rest - length});
    state->reach = at + length;
    state->diagonal = position - at;
    return length;
}

/* The seed at the query's offset `at` occurs at `position`. Adds the match around it, if this is
 * its first seed, it is long enough, and its document is live. */
static bool extend_occurrence(seed_search *state, uint32_t position, uint32_t at)
{
    const uint32_t most = min_u32(at, state->step);
    const uint32_t left = segment_match_backward(
        state->seg, position, (sufdb_bytes){state->query.data + at - most, most});
    if (left == state->step) {
        return true;
    }
    strand_match match = {state->strand, at - left, left + extend_right(state, position, at), {0}};
    return match.length < state->job->min_length ||
           !index_place_of(state->job->index, state->segment_number, position - left,
                           &match.place) ||
           state->sink.take(state->sink.context, &match);
}

/* The ranks from `rank` on are occurrences of a seed. Those from `earlier` on are occurrences of
 * the longer string that starts a step before it. Adding a step to the latter's positions gives
 * some of the former's, in the same order. This returns for how many leaves, up to `most`, the two
 * lists agree. Once they differ they never agree again, so a galloping search finds that point. */
static uint32_t count_continued(const seed_search *state, uint32_t rank, uint32_t earlier,
                                uint32_t most)
{
    uint32_t low = 0;
    uint32_t high = most;
    for (uint32_t stride = 1; low < high; stride *= 2) {
        const uint32_t probe = low + min_u32(stride - 1, (high - low) / 2);
        if (segment_leaf(state->seg, rank + probe) ==
            segment_leaf(state->seg, earlier + probe) + state->step) {
            low = probe + 1;
        } else {
            high = probe;
        }
        stride = min_u32(stride, most);
    }
    return low;
}

/* An occurrence that extends to the left by a whole step belongs to an earlier seed's match. One
 * more descent finds all of those, and only the others are extended. */
static bool extend_frequent_seed(seed_search *state, const tree_cursor *seed, uint32_t at)
{
    const sufdb_bytes with_step = {state->query.data + at - state->step,
                                   state->step + state->seed_length};
    const tree_cursor longer = descend(state->seg, with_step);
    uint32_t earlier = longer.first;
    for (uint32_t rank = seed->first; rank < seed->end; rank++) {
        const uint32_t continued =
            count_continued(state, rank, earlier, min_u32(longer.end - earlier, seed->end - rank));
        earlier += continued;
        rank += continued;
        if (rank < seed->end && !extend_occurrence(state, segment_leaf(state->seg, rank), at)) {
            return false;
        }
    }
    return true;
}

static bool extend_repeated_seed(seed_search *state, const tree_cursor *seed, uint32_t at)
{
    if (cursor_width(seed) > FREQUENT_SEED && at >= state->step) {
        return extend_frequent_seed(state, seed, at);
    }
    leaf_scan leaves;
    for (leaf_scan_start(&leaves, state->seg, seed->first, seed->end); leaf_scan_next(&leaves);) {
        for (uint32_t i = 0; i < leaves.count; i++) {
            if (!extend_occurrence(state, leaves.positions[i], at)) {
                return false;
            }
        }
    }
    return true;
}

/* Most seeds occur once or not at all. */
static ALWAYS_INLINE bool extend_seed(seed_search *state, const tree_cursor *seed, uint32_t at)
{
    if (cursor_width(seed) > 1) {
        return extend_repeated_seed(state, seed, at);
    }
    return cursor_width(seed) == 0 ||
           extend_occurrence(state, segment_leaf(state->seg, seed->first), at);
}

/* The seeds that start in [first, end). */
static bool look_up_seeds(seed_search *state, uint32_t first, uint32_t end)
{
    sufdb_bytes seeds[SEED_BATCH];
    tree_cursor loci[SEED_BATCH];
    size_t at = divide_up(first, state->step) * state->step;
    while (at < end && !segment_is_damaged(state->seg)) {
        size_t count = 0;
        for (; count < SEED_BATCH && at < end; at += state->step) {
            seeds[count++] = (sufdb_bytes){state->query.data + at, state->seed_length};
        }
        descend_many(state->seg, seeds, count, loci);
        for (size_t i = 0; i < count; i++) {
            if (!extend_seed(state, &loci[i], (uint32_t)(seeds[i].data - state->query.data))) {
                return false;
            }
        }
    }
    return true;
}

/* The classic method: matching statistics give the locus of a seed of the full minimum length at
 * every offset, so the step is 1. */
static bool walk_seeds(seed_search *state, uint32_t first, uint32_t end)
{
    statistics_walk walk = statistics_from(state->seg, state->query, first, state->seed_length);
    while (statistics_next(&walk, end)) {
        if (walk.at.depth == state->seed_length &&
            !extend_seed(state, &walk.at, (uint32_t)walk.start)) {
            return false;
        }
    }
    return true;
}

bool visit_slice_matches(const matching_job *job, const query_slice *slice, uint32_t segment_number,
                         match_sink sink)
{
    const segment *seg = index_segment(job->index, segment_number);
    seed_search state = {.job = job,
                         .seg = seg,
                         .segment_number = segment_number,
                         .strand = slice->strand,
                         .query = strand_text(job, slice->strand, seg),
                         .sink = sink};
    if (state.query.length < job->min_length) {
        return true;
    }
    state.seed_length =
        job->options.by_walking ? job->min_length : choose_seed_length(job, state.seg);
    state.step = job->min_length - state.seed_length + 1;
    const uint32_t end = min_u32(slice->end, (uint32_t)state.query.length - state.seed_length + 1);
    return (job->options.by_walking ? walk_seeds : look_up_seeds)(&state, slice->first, end);
}
