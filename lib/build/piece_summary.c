/* Computes a piece's LCP values, and from them all that the later steps need, while the text
 * that was compared is still in the cache.
 *
 * A gap is the place between two neighbouring leaves. Its LCP value is the string depth of their
 * lowest common ancestor. Only large nodes are stored, those with more than K leaves (K is the
 * bucket size), and a node is large just if K gaps in a row are at least as deep as it is. So
 * take the minimum of every window of K gaps, and for each gap the maximum over the windows that
 * hold it: that is the depth of the deepest large node above the gap. The gap belongs to a
 * stored node just if this equals its own LCP value, and that is within layout_deepest_node.
 *
 * Both sliding folds are done by doubling, in log K vector passes without a branch. They need K
 * - 1 gaps of margin on either side, and nothing else from other pieces. */
#include "build/piece_summary.h"

#include "tree/stored/lcp_samples.h"
#include "tree/stored/leaf_blocks.h"

#define LEAP 16      /* gaps */
#define STRETCH 2048 /* leaves at a time, so that the text just compared is still cached */

_Static_assert(LCP_HEAD <= FAST_OVERLAP, "drop_short_streaks relies on it");

/* Takes out the gaps whose exact values nothing needs, and with them most of the cache misses of
 * repetitive text. A streak of unsettled gaps lies between two that are shallower than all of its
 * own. So unless it is K long, no window's minimum is in it. And unless it has two covered leaves,
 * each value for the LCE table that it bears on is below the cover's overlap anyway. A streak is
 * also kept if it may go on outside the stage, or if a comparison in it has stopped short.
 *
 * Each streak is written out, and taken back when the next one starts, so that its end is no
 * branch. One that is known to be needed is copied a leap at a time. */
static void drop_short_streaks(const void *context, lcp_stage *stage, uint32_t compared)
{
    const summary_input *input = context;
    const difference_cover *cover = input->cover;
    const uint32_t bucket = input->header->bucket;
    uint32_t written = 0;
    uint32_t needed = 0; /* of those written; the current streak starts here if it is not */
    uint32_t next = 0;   /* the gap that would continue it */
    uint32_t covered = 0;
    uint32_t is_needed = 1;
    uint16_t *gaps = stage->unsettled;
    for (size_t k = 0, count = stage->unsettled_count; k < count;) {
        if (k + LEAP <= count && (is_needed & (gaps[k + LEAP - 1] == next + LEAP - 1)) != 0) {
            memmove(gaps + written, gaps + k, LEAP * sizeof *gaps);
            k += LEAP;
            next += LEAP;
            needed = written += LEAP;
            continue;
        }
        const uint32_t gap = gaps[k];
        const bool is_long = k + bucket <= count && gaps[k + bucket - 1] == gap + bucket - 1;
        k++;
        const uint32_t continues = -(uint32_t)(gap == next);
        written = needed + ((written - needed) & continues);
        covered = (covered & continues) + (cover_has(cover, stage->previous[gap]) & ~continues) +
                  cover_has(cover, stage->positions[gap]);
        gaps[written++] = (uint16_t)gap;
        next = gap + 1;
        is_needed = (is_needed & continues) | is_long | (covered >= 2) | (next == stage->count) |
                    (stage->values[gap] < compared);
        needed += (written - needed) & -is_needed;
    }
    stage->unsettled_count = needed;
}

/* The LCP values of ranks first - margin up to end + margin; 0 for ranks that have none. Those
 * that drop_short_streaks picks are only lower bounds. */
static void compute_lcp(const summary_input *input, uint32_t first, uint32_t end, uint32_t margin,
                        uint32_t *values)
{
    const uint32_t from = max_u32(first, margin + 1) - margin;
    const uint32_t to = max_u32(min_u32(end + margin, layout_leaf_count(input->header)), from);
    const size_t before = from + margin - first;
    memset(values, 0, before * sizeof *values);
    lcp_compute(input->text, input->lcp_samples, input->order + from - 1, input->order + from,
                to - from, &(lcp_thinner){drop_short_streaks, input}, values + before);
    memset(values + before + (to - from), 0, (end + margin - to) * sizeof *values);
}

typedef void fold_function(simd_level level, uint32_t *values, size_t count, size_t distance);

/* Makes each of the first count - width + 1 values the fold of the `width` from it on. */
static void fold_windows(simd_level simd, fold_function *fold, uint32_t *values, size_t count,
                         size_t width)
{
    for (size_t done = 1; done < width;) {
        const size_t distance = min_size(done, width - done);
        done += distance;
        fold(simd, values, count - done + 1, distance);
    }
}

/* Leaves the depth of the deepest large node above each of `count` gaps in `window`. */
static void find_large_depths(const summary_input *input, size_t count, piece_summary *summary)
{
    const size_t bucket = input->header->bucket;
    uint32_t *window = summary->window.items;
    memcpy(window, summary->lcp.items, (count + 2 * (bucket - 1)) * sizeof *window);
    fold_windows(input->text->simd, simd_fold_min, window, count + 2 * (bucket - 1), bucket);
    fold_windows(input->text->simd, simd_fold_max, window, count + bucket - 1, bucket);
}

/* A leaf's bucket hangs from the deeper of the large nodes over the gaps on its two sides. If that
 * is too deep to be stored, the bucket is a wide one, whose hints are never read. */
static void write_blocks(const summary_input *input, uint32_t first, uint32_t count,
                         piece_summary *summary)
{
    const uint8_t *bytes = input->text->bytes;
    const size_t size = input->text->size;
    const unsigned leaf_bits = layout_leaf_bits(input->header);
    const uint32_t *order = input->order + first;
    const uint32_t *depths = summary->window.items;
    /* A loop that only loads has many of them under way at once. */
    uint64_t *following = summary->following.items;
    for (uint32_t i = 0; i < count; i++) {
        const size_t in_bucket = (size_t)order[i] + max_u32(depths[i], depths[i + 1]) + 1;
        following[i] = UNLIKELY(in_bucket + sizeof(uint64_t) > size)
                           ? load_following(bytes, size, in_bucket)
                           : load_u64(bytes + in_bucket);
    }
    /* Zeros fill up the last block, and their hint is zero. */
    memset(following + count, 0, BLOCK_LEAVES * sizeof *following);
    for (uint32_t start = 0; start < count; start += BLOCK_LEAVES) {
        uint64_t hints = 0;
#pragma GCC unroll 16
        for (unsigned leaf = 0; leaf < BLOCK_LEAVES; leaf++) {
            hints |= hint_of(following[start + leaf]) << leaf;
        }
        uint32_t last[BLOCK_LEAVES] = {0};
        const bool is_whole = count - start >= BLOCK_LEAVES;
        if (!is_whole) {
            memcpy(last, order + start, (count - start) * sizeof *order);
        }
        leaf_block_write(summary->blocks.items + summary->blocks.count, leaf_bits, hints,
                         is_whole ? order + start : last);
        summary->blocks.count += leaf_block_size(leaf_bits);
    }
}

/* Collects the gaps of stored nodes, about a tenth of all, for the node builder. It overwrites
 * `window` with their places. */
static bool find_gaps(const summary_input *input, uint32_t first, uint32_t count,
                      piece_summary *summary)
{
    const text_view *text = input->text;
    const uint32_t *lcp = summary->lcp.items + input->header->bucket - 1;
    uint32_t *window = summary->window.items;
    const uint32_t deepest = layout_deepest_node(input->header);
    size_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        const bool is_stored = (window[i] == lcp[i]) & (lcp[i] <= deepest);
        window[kept] = i;
        kept += is_stored;
    }
    if (!vector_reserve(&summary->gaps, kept)) {
        return false;
    }
    for (size_t k = 0; k < kept; k++) {
        const uint32_t rank = first + window[k];
        const uint32_t depth = lcp[window[k]];
        const uint32_t position = input->order[rank];
        leaf_gap gap = {rank, depth, position, SYMBOL_END, text_symbol(text, position + depth)};
        if (rank > 0) {
            gap.left = text_symbol(text, input->order[rank - 1] + depth);
        }
        summary->gaps.items[summary->gaps.count++] = gap;
    }
    return true;
}

/* Collects the leaves at positions of the difference cover, each with the least LCP value since the
 * one before. Every leaf is written, and only a covered one advances `next` and resets `least` to
 * all ones, so the loop has no branch. */
static bool find_covered(const summary_input *input, uint32_t first, uint32_t count,
                         piece_summary *summary)
{
    if (!vector_reserve(&summary->covered, count)) {
        return false;
    }
    const uint32_t *lcp = summary->lcp.items + input->header->bucket - 1;
    covered_leaf *const start = summary->covered.items + summary->covered.count;
    covered_leaf *next = start;
    uint32_t least = summary->trailing_lcp;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t position = input->order[first + i];
        const uint32_t is_covered = cover_has(input->cover, position);
        least = min_u32(least, lcp[i]);
        *next = (covered_leaf){position, least};
        next += is_covered;
        least |= -is_covered;
    }
    for (covered_leaf *leaf = start; leaf < next; leaf++) {
        leaf->slot = cover_slot(input->cover, leaf->slot);
    }
    summary->covered.count += (size_t)(next - start);
    summary->trailing_lcp = least;
    return true;
}

bool summarize_piece(const summary_input *input, uint32_t piece, piece_summary *summary)
{
    const segment_header *header = input->header;
    const uint32_t start = piece << header->piece_shift;
    const uint32_t end = min_u32(start + (1U << header->piece_shift), layout_leaf_count(header));
    const uint32_t margin = header->bucket - 1;
    const uint32_t stretch = max_u32(STRETCH, BLOCK_LEAVES * margin); /* whole blocks */
    summary->blocks.count = 0;
    summary->gaps.count = 0;
    summary->covered.count = 0;
    summary->trailing_lcp = UINT32_MAX;
    const size_t scratch = min_u32(stretch, end - start) + 1 + 2 * (size_t)margin;
    if (!vector_reserve(&summary->blocks,
                        layout_piece_size(header, ARRAY_LEAVES, piece) + sizeof(uint64_t)) ||
        !vector_reserve(&summary->lcp, scratch) || !vector_reserve(&summary->window, scratch) ||
        !vector_reserve(&summary->following, scratch + BLOCK_LEAVES)) {
        return false;
    }
    for (uint32_t first = start; first < end; first += stretch) {
        const uint32_t count = min_u32(stretch, end - first);
        compute_lcp(input, first, first + count + 1, margin, summary->lcp.items);
        find_large_depths(input, (size_t)count + 1, summary);
        write_blocks(input, first, count, summary);
        if (!find_gaps(input, first, count, summary) ||
            !find_covered(input, first, count, summary)) {
            return false;
        }
    }
    return true;
}

void summary_free(piece_summary *summary)
{
    vector_free(&summary->blocks);
    vector_free(&summary->gaps);
    vector_free(&summary->covered);
    vector_free(&summary->lcp);
    vector_free(&summary->window);
    vector_free(&summary->following);
}
