#include "tree/descent.h"

#define IN_FLIGHT 64
#define CACHE_LINE 64
#define EAGER_LEAVES 64

static ALWAYS_INLINE void begin(const segment *part, descent *search)
{
    search->at = cursor_root(part);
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

/* Under a stored node one leaf speaks for all, since they agree as far as the pattern goes. */
static ALWAYS_INLINE void begin_search(descent *search)
{
    const tree_cursor *at = &search->at;
    search->low = search->end_low = at->first;
    search->high = at->node == NO_NODE ? at->end : min_u32(at->first + 1, at->end);
    search->end_high = search->high;
}

static ALWAYS_INLINE uint32_t middle_of(const descent *search)
{
    return search->low + (search->high - search->low) / 2;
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

/* Compares the pattern with the suffix at `probe`, and halves the range. False when done. */
static ALWAYS_INLINE bool step_search(const segment *part, descent *search)
{
    const uint32_t middle = middle_of(search);
    const uint32_t matched = (uint32_t)match_at(&part->text, search->probe, search);
    const bool equal = matched == search->length;
    const bool below = !equal && text_symbol(&part->text, (uint64_t)search->probe + matched) <
                                     search->pattern[matched];
    if (matched > search->matched) {
        search->matched = matched;
        search->witness = search->probe;
        search->witness_rank = middle;
    }
    const bool go_up = below | (equal & search->seeks_end);
    search->low = go_up ? middle + 1 : search->low;
    search->high = go_up ? search->high : middle;
    search->end_low = equal ? max_u32(search->end_low, middle + 1) : search->end_low;
    search->end_high = (equal | below) ? search->end_high : middle;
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
    __builtin_prefetch(record + CACHE_LINE);
}

static ALWAYS_INLINE void prefetch_suffix(const segment *part, uint32_t position, uint32_t length)
{
    __builtin_prefetch(part->text.bytes + position);
    __builtin_prefetch(part->text.bytes + min_u32(position + min_u32(length, 32), part->text.size));
}

void descend(const segment *part, descent *search)
{
    begin(part, search);
    while (step_down(part, search)) {
        prefetch_node(part, search->at.node);
    }
    begin_search(search);
    /* Alone, a search has nothing to overlap its misses with but each other. */
    if (search->high - search->low <= EAGER_LEAVES) {
        for (uint32_t rank = search->low; rank < search->high; rank++) {
            __builtin_prefetch(part->text.bytes + segment_leaf(part, rank));
        }
    }
    for (bool more = search->low < search->high; more; more = step_search(part, search)) {
        search->probe = segment_leaf(part, middle_of(search));
    }
    finish(search);
}

static void descend_group(const segment *part, descent *searches, size_t count)
{
    descent *active[IN_FLIGHT];
    size_t active_count = count;
    for (size_t i = 0; i < count; i++) {
        begin(part, &searches[i]);
        active[i] = &searches[i];
    }
    while (active_count > 0) {
        size_t kept = 0;
        for (size_t i = 0; i < active_count; i++) {
            if (step_down(part, active[i])) {
                prefetch_node(part, active[i]->at.node);
                active[kept++] = active[i];
            }
        }
        active_count = kept;
    }
    for (size_t i = 0; i < count; i++) {
        descent *search = &searches[i];
        begin_search(search);
        if (search->low < search->high) {
            __builtin_prefetch(segment_leaf_address(part, search->low));
            __builtin_prefetch(segment_leaf_address(part, middle_of(search)));
            __builtin_prefetch(segment_leaf_address(part, search->high - 1));
            active[active_count++] = search;
        }
    }
    while (active_count > 0) {
        for (size_t i = 0; i < active_count; i++) {
            active[i]->probe = segment_leaf(part, middle_of(active[i]));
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
