#include "tree/descent.h"

#include "tree/jumps.h"

#define IN_FLIGHT 64
#define MAX_CANDIDATES 64

/* A lone descent has nothing to overlap its misses with but each other. So once it is down to this
 * many leaves it asks for all that it may need of the subtree's nodes, which lie just before their
 * root; then for the leaves; and then for the text of each leaf. */
#define EAGER_NODES 2048
#define EAGER_LEAVES 256
#define EAGER_TEXT 16
#define NODE_BYTES_PER_8_LEAVES 5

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

static ALWAYS_INLINE void apply_hints(const segment *part, descent *search)
{
    const tree_cursor *at = &search->at;
    const uint32_t known = search->length - at->depth;
    const uint32_t count = at->end - at->first;
    if (known < HINT_SHORT || count - 1 >= MAX_CANDIDATES) {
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
            keep_candidates(search, search->candidates & (below ? -own - own : own - 1));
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

static void prefetch_subtree(const segment *part, const tree_cursor *at)
{
    const uint32_t words =
        min_u32((at->end - at->first) * NODE_BYTES_PER_8_LEAVES / 8 / NODE_WORD, at->node);
    for (uint32_t back = CACHE_LINE / NODE_WORD; back <= words; back += CACHE_LINE / NODE_WORD) {
        __builtin_prefetch(segment_node_address(part, at->node - back));
    }
    /* Finding a page's address costs about as much as fetching from it. */
    __builtin_prefetch(segment_block(part, at->first));
    __builtin_prefetch(segment_block(part, at->end - 1));
}

/* The text of all leaves that the search may yet compare, if they are few. False if they are not.
 */
static ALWAYS_INLINE bool prefetch_suffixes(const segment *part, const descent *search)
{
    const uint32_t count = search->high - search->low;
    uint64_t left = search->candidates != 0
                        ? search->candidates >> (search->low - search->candidates_from)
                    : count <= EAGER_TEXT ? (UINT64_C(1) << count) - 1
                                          : UINT64_MAX;
    if (count_bits(left) > EAGER_TEXT) {
        return false;
    }
    for (; left != 0; left &= left - 1) {
        prefetch_suffix(part, segment_leaf(part, search->low + lowest_bit(left)), search->length);
    }
    return true;
}

static ALWAYS_INLINE void descend_alone(const segment *part, descent *search, bool wants_longest)
{
    const tree_cursor *at = &search->at;
    const node_ref start = find_start(part, search);
    prefetch_node(part, start);
    begin(part, search, start);
    for (uint32_t before = UINT32_MAX, goes_on = true; goes_on;) {
        goes_on = step_down(part, search);
        const uint32_t leaves = at->end - at->first;
        if (goes_on) {
            prefetch_node(part, at->node);
        }
        if (goes_on && leaves <= EAGER_NODES && before > EAGER_NODES) {
            prefetch_subtree(part, at);
        }
        if (leaves <= EAGER_LEAVES && before > EAGER_LEAVES) {
            prefetch_leaves(part, at);
        }
        before = leaves;
    }
    begin_search(part, search, wants_longest);
    bool has_text = false;
    for (bool more = search->low < search->high; more; more = step_search(part, search)) {
        search->probe = segment_leaf(part, next_rank(search));
        prefetch_suffix(part, search->probe, search->length);
        has_text = has_text || prefetch_suffixes(part, search);
    }
    finish(search);
}

void descend(const segment *part, descent *search)
{
    descend_alone(part, search, false);
}

void descend_to_longest(const segment *part, descent *search)
{
    descend_alone(part, search, true);
}

static void descend_group(const segment *part, descent *searches, size_t count)
{
    descent *active[IN_FLIGHT];
    size_t active_count = count;
    node_ref starts[IN_FLIGHT];
    for (size_t i = 0; i < count; i++) {
        __builtin_prefetch(jump_home_of(part, jump_key_of(part, &searches[i])));
    }
    for (size_t i = 0; i < count; i++) {
        starts[i] = find_start(part, &searches[i]);
        prefetch_node(part, starts[i]);
    }
    for (size_t i = 0; i < count; i++) {
        begin(part, &searches[i], starts[i]);
        active[i] = &searches[i];
    }
    while (active_count > 0) {
        size_t kept = 0;
        for (size_t i = 0; i < active_count; i++) {
            if (step_down(part, active[i])) {
                prefetch_node(part, active[i]->at.node);
                active[kept++] = active[i];
            } else if (active[i]->at.end - active[i]->at.first <= EAGER_LEAVES) {
                prefetch_leaves(part, &active[i]->at);
            } else {
                __builtin_prefetch(segment_block(part, active[i]->at.first));
            }
        }
        active_count = kept;
    }
    for (size_t i = 0; i < count; i++) {
        descent *search = &searches[i];
        begin_search(part, search, false);
        active[active_count] = search;
        active_count += search->low < search->high;
    }
    while (active_count > 0) {
        for (size_t i = 0; i < active_count; i++) {
            active[i]->probe = segment_leaf(part, next_rank(active[i]));
            prefetch_suffix(part, active[i]->probe, active[i]->length);
        }
        size_t kept = 0;
        for (size_t i = 0; i < active_count; i++) {
            active[kept] = active[i];
            kept += step_search(part, active[i]);
        }
        active_count = kept;
    }
    for (size_t i = 0; i < count; i++) {
        finish(&searches[i]);
    }
}

void descend_many(const segment *part, descent *searches, size_t count)
{
    for (size_t first = 0; first < count; first += IN_FLIGHT) {
        descend_group(part, searches + first, min_size(IN_FLIGHT, count - first));
    }
}
