/* Many descents in step: each takes one step and asks for its next miss, and then the others have
 * their turn. */
#include "tree/descent_steps.h"

#define IN_FLIGHT 64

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
