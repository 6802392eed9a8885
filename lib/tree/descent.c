/* A lone descent has nothing to overlap its misses with but each other. So once it is down to few
 * enough leaves it asks for all that it may need of the subtree's nodes, which lie just before
 * their root; then for the leaves; and then for the text of each leaf. */
#include "tree/descent_steps.h"

#define EAGER_NODES 2048
#define EAGER_TEXT 16
#define NODE_BYTES_PER_8_LEAVES 5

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

/* The text of all leaves that the search may yet compare; false if they are too many. */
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
