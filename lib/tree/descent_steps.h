/* The steps of a descent, each of which waits for about one cache miss. descent.c takes them for
 * one pattern, and descent_batch.c for many in turn. */
#ifndef SUFDB_TREE_DESCENT_STEPS_H
#define SUFDB_TREE_DESCENT_STEPS_H

#include "tree/descent.h"
#include "tree/jumps.h"

#define MAX_CANDIDATES 64
#define EAGER_LEAVES 256 /* the most that are fetched before it is known which are needed */

static ALWAYS_INLINE uint64_t jump_key_of(const segment *part, const descent *search)
{
    return low_bytes(load_following(search->pattern, search->length, 0), part->header.jump_depth);
}

static ALWAYS_INLINE const uint8_t *jump_home_of(const segment *part, uint64_t key)
{
    return part->whole[ARRAY_JUMPS] + jump_home(key, part->header.jump_homes) * JUMP_SLOT;
}

/* The node to start from. */
static ALWAYS_INLINE node_ref find_start(const segment *part, const descent *search)
{
    const uint64_t key = jump_key_of(part, search);
    const node_ref ref = search->length >= part->header.jump_depth
                             ? jump_find(jump_home_of(part, key), key)
                             : NO_NODE;
    return ref < part->header.node_words ? ref : part->header.root;
}

static ALWAYS_INLINE void begin(const segment *part, descent *search, node_ref start)
{
    if (!cursor_on_node(part, start, &search->at)) { /* as in a tree without leaves */
        search->at = cursor_root(part);
    }
    search->matched = 0;
    search->witness = 0;
    search->witness_rank = 0;
    search->seeks_end = false;
}

/* Takes one edge. False once the bucket, or the node to settle for, is reached. */
static ALWAYS_INLINE bool step_down(const segment *part, descent *search)
{
    tree_cursor *at = &search->at;
    const node_view node = segment_node(part, at->node);
    if (node.depth < search->length) {
        const unsigned edge = node_find_edge(&node, part->text.simd, search->pattern[node.depth]);
        return edge < node.edge_count && cursor_take_edge(part, at, &node, edge) &&
               at->node != NO_NODE;
    }
    return false;
}

/* Narrows the range to the first and the last candidate. */
static ALWAYS_INLINE void keep_candidates(descent *search, uint64_t candidates)
{
    search->candidates = candidates;
    search->high = search->candidates_from + bit_width(candidates);
    search->low = candidates != 0 ? search->candidates_from + lowest_bit(candidates) : search->high;
}

/* A bucket of more leaves than a word has bits is searched without them. */
static ALWAYS_INLINE void apply_hints(const segment *part, descent *search)
{
    const tree_cursor *at = &search->at;
    const uint32_t known = search->length - at->depth;
    const uint32_t count = at->end - at->first;
    if (known < HINT_SHORT || count == 0 || count > MAX_CANDIDATES) {
        return;
    }
    const hint_test test =
        hint_test_of(load_following(search->pattern, search->length, at->depth), known);
    const uint32_t skipped = at->first % BLOCK_LEAVES;
    uint64_t agreeing = hints_agreeing(test, load_u64(segment_block(part, at->first))) >> skipped;
    for (uint32_t done = BLOCK_LEAVES - skipped; done < count; done += BLOCK_LEAVES) {
        agreeing |= hints_agreeing(test, load_u64(segment_block(part, at->first + done))) << done;
    }
    search->candidates_from = at->first;
    keep_candidates(search, agreeing & UINT64_MAX >> (MAX_CANDIDATES - count));
}

/* Under a stored node one leaf speaks for all, since they agree as far as the pattern goes. */
static ALWAYS_INLINE void begin_search(const segment *part, descent *search, bool wants_longest)
{
    const tree_cursor *at = &search->at;
    search->low = at->first;
    search->high = at->node == NO_NODE ? at->end : min_u32(at->first + 1, at->end);
    search->tries_edge = false;
    search->candidates = 0;
    if (at->node == NO_NODE && !wants_longest) {
        apply_hints(part, search);
    }
    search->end_low = search->low;
    search->end_high = search->high;
}

static ALWAYS_INLINE uint32_t next_rank(const descent *search)
{
    const uint32_t middle = search->low + (search->high - search->low) / 2;
    if (search->candidates != 0) {
        return middle + lowest_bit(search->candidates >> (middle - search->candidates_from));
    }
    const uint32_t edge = search->seeks_end ? search->high - 1 : search->low;
    return search->tries_edge ? edge : middle;
}

static ALWAYS_INLINE size_t match_at(const text_view *text, uint32_t position,
                                     const descent *search)
{
#if defined(__x86_64__)
    /* Two overlapping comparisons, for the usual lengths; a separator needs the careful way. */
    const uint32_t length = search->length;
    if (length - 16 <= 16 && text->simd != SIMD_PORTABLE && position + length < text->size) {
        const uint8_t *suffix = text->bytes + position;
        const uint32_t tail = length - 16;
        const uint64_t equal = sse2_matching(suffix, search->pattern, text->separator) |
                               sse2_matching(suffix + tail, search->pattern + tail, text->separator)
                                   << tail;
        const unsigned matched = lowest_bit(~equal);
        if (suffix[matched] != text->separator) {
            return matched;
        }
    }
#endif
    return text_match(text, position, search->pattern, search->length);
}

/* The occurrences are neighbours and all candidates, so they lie in the run around a found one. */
static ALWAYS_INLINE void keep_run(descent *search, uint32_t rank)
{
    const unsigned bit = rank - search->candidates_from;
    const uint64_t others = ~search->candidates;
    const uint64_t before = others & ((UINT64_C(1) << bit) - 1);
    const uint64_t after = others >> bit;
    search->low = search->candidates_from + (before != 0 ? bit_width(before) : 0);
    search->end_high = after != 0 ? rank + lowest_bit(after) : search->high;
    search->candidates = 0;
    search->tries_edge = true;
}

/* Compares the pattern with the suffix at `probe`, and narrows the range. False when done. */
static ALWAYS_INLINE bool step_search(const segment *part, descent *search)
{
    const uint32_t rank = next_rank(search);
    const uint32_t matched = (uint32_t)match_at(&part->text, search->probe, search);
    const bool equal = matched == search->length;
    const bool below = !equal && text_symbol(&part->text, (uint64_t)search->probe + matched) <
                                     search->pattern[matched];
    if (matched > search->matched) {
        search->matched = matched;
        search->witness = search->probe;
        search->witness_rank = rank;
    }
    if (search->candidates != 0) {
        if (!equal) {
            const uint64_t own = UINT64_C(1) << (rank - search->candidates_from);
            const uint64_t earlier = own - 1;
            keep_candidates(search, search->candidates & (below ? ~(earlier | own) : earlier));
            return search->candidates != 0;
        }
        keep_run(search, rank);
    }
    const bool go_up = below | (equal & search->seeks_end);
    search->tries_edge &= equal;
    search->low = go_up ? rank + 1 : search->low;
    search->high = go_up ? search->high : rank;
    search->end_low = equal ? max_u32(search->end_low, rank + 1) : search->end_low;
    search->end_high = (equal | below) ? search->end_high : rank;
    if (search->low < search->high) {
        return true;
    }
    if (search->seeks_end || search->matched < search->length || search->at.node != NO_NODE) {
        return false;
    }
    search->seeks_end = true;
    search->at.first = search->low;
    search->low = search->end_low;
    search->high = search->end_high;
    return search->low < search->high;
}

static ALWAYS_INLINE void finish(descent *search)
{
    tree_cursor *at = &search->at;
    if (search->matched < search->length) {
        at->end = at->first;
    } else if (at->node == NO_NODE) {
        at->end = search->low;
    }
    at->depth = search->length;
}

static ALWAYS_INLINE void prefetch_node(const segment *part, node_ref ref)
{
    const uint8_t *record = segment_node_address(part, ref);
    __builtin_prefetch(record);
    __builtin_prefetch(record + CACHE_LINE - 16);
}

static ALWAYS_INLINE void prefetch_suffix(const segment *part, uint32_t position, uint32_t length)
{
    __builtin_prefetch(part->text.bytes + position);
    __builtin_prefetch(part->text.bytes + min_u32(position + min_u32(length, 32), part->text.size));
}

static ALWAYS_INLINE void prefetch_leaves(const segment *part, const tree_cursor *at)
{
    if (at->first < at->end) {
        const size_t size = leaf_block_size(part->leaf_bits);
        for (uint32_t rank = at->first / BLOCK_LEAVES * BLOCK_LEAVES; rank < at->end;
             rank += BLOCK_LEAVES) {
            __builtin_prefetch(segment_block(part, rank));
        }
        __builtin_prefetch(segment_block(part, at->end - 1) + size - 1);
    }
}

#endif
