/* Maximal repeated pairs, by Gusfield's bottom-up method, on the walk's LCP intervals.
 *
 * Two leaves from different children of a node cannot be extended to the right, and they cannot be
 * extended to the left if the bytes before them differ. The leaves arrive in order, and a stack
 * holds the subtrees that are still open; an LCP value says which of them are complete. Each
 * subtree keeps its leaves in lists by their preceding byte. When two subtrees are joined, every
 * two lists with different bytes give pairs, and then the lists are linked. No pair is looked at in
 * vain, so the time is linear in the leaves and the pairs. With a limit, most leaves soon lie too
 * late in the text to be the first of a wanted pair. A list keeps those apart, and they are
 * not paired with each other.
 *
 * Reverse pairs come from reverse_pairs.c afterwards, into the same set. The budget has to hold the
 * pairs, which are sorted in memory, and beside them the largest interval or the text that is being
 * matched, whichever is more. */
#include <inttypes.h>
#include <stdio.h>

#include "base/radix.h"
#include "query/repeat/pairs.h"
#include "query/repeat/repeat.h"
#include "query/repeat/reverse_pairs.h"
#include "query/shared/bases.h"
#include "query/shared/spans.h"

#define NO_LEAF UINT32_MAX
#define ROOM_STEP 1024 /* leaves that room is made for at a time */
#define BATCH_BYTES ((size_t)4 << 20)
#define BATCH_SHARE 16 /* of the spare memory, which a batch of short documents may take */

typedef struct {
    uint32_t position_low; /* a live position, in halves that need no padding */
    uint32_t position_high;
    uint32_t next;
} listed_leaf;

/* Leaves that `next` links in a circle, named by any one of them. NO_LEAF if there are none. */
typedef uint32_t leaf_ring;

typedef struct {
    symbol preceding; /* SYMBOL_END equals nothing, not even itself */
    leaf_ring early;
    leaf_ring late;
} leaf_list;

typedef struct {
    uint32_t first_list;
    uint32_t join_depth; /* with the subtree below it on the stack */
} subtree;

/* In a run of one byte, every leaf is an open subtree. */
#define BYTES_PER_LEAF (sizeof(listed_leaf) + sizeof(leaf_list) + sizeof(subtree))

typedef struct {
    tree_walk *walk;
    uint32_t min_length;
    VECTOR(listed_leaf) leaves; /* of the open interval */
    VECTOR(leaf_list) lists;
    VECTOR(subtree) stack;
    uint64_t most_leaves;   /* for which room was set aside */
    uint64_t strand_memory; /* set aside for finding reverse pairs */
    pair_set found;
    bool has_room; /* for those leaves, in the budget */
    bool has_memory;
} pair_search;

static bool add_pair(pair_search *state, uint64_t a, uint64_t b, uint32_t length)
{
    state->has_memory =
        pairs_add(&state->found, (repeat_pair){min_size(a, b), max_size(a, b), length, false});
    return state->has_memory && state->found.needed <= SUFDB_MAX_REPEATS;
}

static uint64_t position_of(listed_leaf leaf)
{
    return pair_of(leaf.position_high, leaf.position_low);
}

/* The leaf after `leaf`, or NO_LEAF once the ring has been gone round. */
static uint32_t next_in_ring(const listed_leaf *leaves, leaf_ring ring, uint32_t leaf)
{
    return leaves[leaf].next != ring ? leaves[leaf].next : NO_LEAF;
}

static bool pair_rings(pair_search *state, leaf_ring left, leaf_ring right, uint32_t length)
{
    const listed_leaf *leaves = state->leaves.items;
    for (uint32_t a = left; a != NO_LEAF && right != NO_LEAF; a = next_in_ring(leaves, left, a)) {
        for (uint32_t b = right; b != NO_LEAF; b = next_in_ring(leaves, right, b)) {
            if (!add_pair(state, position_of(leaves[a]), position_of(leaves[b]), length)) {
                return false;
            }
        }
    }
    return true;
}

/* Exchanging one link of each makes one ring of two. */
static void join_rings(listed_leaf *leaves, leaf_ring *ring, leaf_ring more)
{
    if (*ring == NO_LEAF) {
        *ring = more;
    } else if (more != NO_LEAF) {
        const uint32_t next = leaves[*ring].next;
        leaves[*ring].next = leaves[more].next;
        leaves[more].next = next;
    }
}

static void add_to_list(const pair_search *state, leaf_list *list, uint32_t leaf)
{
    listed_leaf *leaves = state->leaves.items;
    const bool is_late = position_of(leaves[leaf]) > state->found.beyond.first;
    leaves[leaf].next = leaf;
    join_rings(leaves, is_late ? &list->late : &list->early, leaf);
}

/* Moves the leaves that have become late since they were added. Each of the others is about to be
 * paired, which pays for looking at it. */
static void move_late_leaves(const pair_search *state, leaf_list *list)
{
    if (state->found.beyond.first == UINT64_MAX) {
        return;
    }
    const leaf_ring early = list->early;
    list->early = NO_LEAF;
    for (uint32_t leaf = early, next = NO_LEAF; leaf != NO_LEAF; leaf = next) {
        next = next_in_ring(state->leaves.items, early, leaf);
        add_to_list(state, list, leaf);
    }
}

static bool pair_lists(pair_search *state, leaf_list *a, leaf_list *b, uint32_t length)
{
    if ((a->preceding == b->preceding && a->preceding != SYMBOL_END) ||
        (a->early == NO_LEAF && b->early == NO_LEAF)) {
        return true;
    }
    move_late_leaves(state, a);
    move_late_leaves(state, b);
    return pair_rings(state, a->early, b->early, length) &&
           pair_rings(state, a->early, b->late, length) &&
           pair_rings(state, a->late, b->early, length);
}

/* Joins the top subtree to the one below it. Their lists lie next to each other. */
static bool join_top(pair_search *state)
{
    const subtree top = state->stack.items[--state->stack.count];
    const uint32_t first = vector_last(&state->stack)->first_list;
    leaf_list *lists = state->lists.items;
    for (size_t a = first; a < top.first_list; a++) {
        for (size_t b = top.first_list; b < state->lists.count; b++) {
            if (!pair_lists(state, &lists[a], &lists[b], top.join_depth)) {
                return false;
            }
        }
    }
    size_t kept = top.first_list;
    for (size_t b = top.first_list; b < state->lists.count; b++) {
        size_t a = first;
        while (a < top.first_list && lists[a].preceding != lists[b].preceding) {
            a++;
        }
        if (a < top.first_list) {
            join_rings(state->leaves.items, &lists[a].early, lists[b].early);
            join_rings(state->leaves.items, &lists[a].late, lists[b].late);
        } else {
            lists[kept++] = lists[b];
        }
    }
    state->lists.count = kept;
    return true;
}

static bool join_down_to(pair_search *state, uint32_t depth)
{
    while (state->stack.count > 1 && vector_last(&state->stack)->join_depth >= depth) {
        if (!join_top(state)) {
            return false;
        }
    }
    return true;
}

static bool finish_interval(pair_search *state)
{
    const bool is_joined = join_down_to(state, 0);
    state->leaves.count = state->lists.count = state->stack.count = 0;
    return is_joined;
}

/* There is room for it. */
static bool add_leaf(pair_search *state, const walk_leaf *leaf)
{
    if (!(leaf->lcp < state->min_length ? finish_interval(state)
                                        : join_down_to(state, leaf->lcp))) {
        return false;
    }
    const uint64_t position = walk_live_position(state->walk, leaf);
    const uint32_t number = (uint32_t)state->leaves.count++;
    state->leaves.items[number] = (listed_leaf){low_of(position), high_of(position), number};
    leaf_list alone = {leaf->preceding, NO_LEAF, NO_LEAF};
    add_to_list(state, &alone, number);
    if (matches_nothing(state->walk->index, (uint8_t)alone.preceding)) {
        alone.preceding = SYMBOL_END;
    }
    state->stack.items[state->stack.count++] = (subtree){(uint32_t)state->lists.count, leaf->lcp};
    state->lists.items[state->lists.count++] = alone;
    return true;
}

/* The walk has ended before the reverse strand is matched, so they use the same memory. */
static uint64_t memory_set_aside(const pair_search *state, uint64_t leaves)
{
    return max_size(leaves * BYTES_PER_LEAF, state->strand_memory);
}

/* The room only ever shrinks, so a set that has once overflowed is refused in the end. */
static void limit_pairs(pair_search *state)
{
    const uint64_t spare = walk_spare_memory(state->walk);
    state->found.room =
        (spare - min_size(spare, memory_set_aside(state, state->most_leaves))) / BYTES_PER_PAIR;
}

/* The open interval may take all of these leaves. The pairs get what that leaves of the budget. */
static bool make_room(pair_search *state, size_t leaves)
{
    const uint64_t spare = walk_spare_memory(state->walk);
    state->most_leaves = max_size(state->most_leaves, state->leaves.count + leaves);
    state->has_room = state->most_leaves <= min_size(spare / BYTES_PER_LEAF, NO_LEAF);
    if (!state->has_room) {
        return false;
    }
    limit_pairs(state);
    state->has_memory = vector_reserve(&state->leaves, leaves) &&
                        vector_reserve(&state->lists, leaves) &&
                        vector_reserve(&state->stack, leaves);
    return state->has_memory;
}

static bool add_leaves(void *context, const walk_batch *batch)
{
    pair_search *state = context;
    bool goes_on = true;
    for (size_t i = 0; i < batch->count && goes_on; i++) {
        goes_on = (i % ROOM_STEP != 0 || make_room(state, ROOM_STEP)) &&
                  add_leaf(state, &batch->leaves[i]);
    }
    return goes_on;
}

static sufdb_status search_status(const pair_search *state, sufdb_error *error)
{
    TRY(check_memory(state->has_memory, error));
    if (!state->has_room) {
        return suggest(
            error, SUFDB_REMEDY_MIN_LENGTH,
            walk_refuse_memory(state->walk, UNKNOWN_NEED, "the occurrences of one repeat", error));
    }
    if (state->found.needed > SUFDB_MAX_REPEATS) {
        return suggest(
            error, SUFDB_REMEDY_MIN_LENGTH | SUFDB_REMEDY_LIMIT,
            fail(error, SUFDB_ERROR_LIMIT, "there are over %" PRIu64 " pairs", SUFDB_MAX_REPEATS));
    }
    return SUFDB_OK;
}

static sufdb_status refuse_pairs(const pair_search *state, sufdb_error *error)
{
    char what[64];
    (void)snprintf(what, sizeof what, "sorting %" PRIu64 " pairs", state->found.needed);
    const uint64_t bytes = state->found.needed * BYTES_PER_PAIR +
                           memory_set_aside(state, state->most_leaves + ROOM_STEP);
    return suggest(error, SUFDB_REMEDY_MIN_LENGTH | SUFDB_REMEDY_LIMIT,
                   walk_refuse_memory(state->walk, bytes, what, error));
}

static sufdb_status add_forward_pairs(pair_search *state, sufdb_error *error)
{
    const walk_request request = {.phase = "pairing",
                                  .cap = NO_CAP,
                                  .depth = state->min_length,
                                  .min_leaves = 2,
                                  .reads_preceding = true};
    TRY(walk_leaves(state->walk, &request, (walk_visitor){NULL, add_leaves, state}, error));
    TRY(search_status(state, error));
    (void)finish_interval(state);
    return search_status(state, error);
}

static sufdb_status set_strand_memory_aside(pair_search *state, uint32_t batch_bytes,
                                            sufdb_error *error)
{
    TRY(require_strands(state->walk->index, "a search of both strands", error));
    TRY(walk_find_barriers(state->walk, error));
    state->strand_memory = reverse_pairs_memory(state->walk, batch_bytes);
    limit_pairs(state);
    return state->strand_memory <= walk_spare_memory(state->walk)
               ? SUFDB_OK
               : walk_refuse_memory(state->walk, state->strand_memory + ROOM_STEP * BYTES_PER_PAIR,
                                    "the reverse complement of the longest document", error);
}

static sufdb_status collect_pairs(pair_search *state, bool both_strands, uint32_t batch_bytes,
                                  sufdb_error *error)
{
    if (both_strands) {
        TRY(set_strand_memory_aside(state, batch_bytes, error));
    }
    const sufdb_status status = add_forward_pairs(state, error);
    vector_free(&state->leaves);
    vector_free(&state->lists);
    vector_free(&state->stack);
    TRY(status);
    if (both_strands) {
        TRY(add_reverse_pairs(state->walk, state->min_length, batch_bytes, &state->found, error));
        TRY(search_status(state, error));
    }
    if (state->found.needed > state->found.room) {
        return refuse_pairs(state, error);
    }
    return index_result(state->walk->index, check_memory(pairs_sort(&state->found), error), error);
}

sufdb_status find_repeats(tree_walk *walk, const sufdb_repeat_options *options,
                          uint32_t batch_bytes, sufdb_stranded_repeat_visitor *visit, void *context,
                          sufdb_error *error)
{
    pair_search state = {
        .walk = walk, .found = pairs_new(options->limit), .has_room = true, .has_memory = true};
    TRY(check_min_length(options->min_length, &state.min_length, error));
    const sufdb_status status = collect_pairs(&state, options->both_strands, batch_bytes, error);
    for (size_t i = 0; i < state.found.pairs.count && status == SUFDB_OK; i++) {
        const repeat_pair pair = pair_of_rank(&state.found, i);
        const sufdb_repeat repeat = {walk_place_at(walk, pair.first),
                                     walk_place_at(walk, pair.second), pair.length};
        if (!visit(context, &repeat, pair.reverse) || i + 1 == options->limit) {
            break;
        }
    }
    pairs_free(&state.found);
    return index_result(walk->index, status, error);
}

sufdb_status sufdb_find_repeats(const sufdb_index *index, const sufdb_repeat_options *options,
                                sufdb_stranded_repeat_visitor *visit, void *context,
                                sufdb_error *error)
{
    TRY(check_reserved(options, "sufdb_repeat_options", error));
    const sufdb_repeat_options chosen = options != NULL ? *options : (sufdb_repeat_options){0};
    tree_walk walk;
    sufdb_status status = walk_open(&walk, index, error);
    if (status == SUFDB_OK) {
        const size_t batch_bytes = min_size(BATCH_BYTES, walk_spare_memory(&walk) / BATCH_SHARE);
        status = find_repeats(&walk, &chosen, (uint32_t)batch_bytes, visit, context, error);
    }
    walk_close(&walk);
    return status;
}

/* A visitor that knows of no strands. */
typedef struct {
    sufdb_repeat_visitor *visit;
    void *context;
} forward_visitor;

static bool visit_forward(void *context, const sufdb_repeat *repeat, bool reverse)
{
    (void)reverse;
    const forward_visitor *visitor = context;
    return visitor->visit(visitor->context, repeat);
}

sufdb_status sufdb_repeats(const sufdb_index *index, uint64_t min_length, uint64_t limit,
                           sufdb_repeat_visitor *visit, void *context, sufdb_error *error)
{
    const sufdb_repeat_options options = {.min_length = min_length, .limit = limit};
    return sufdb_find_repeats(index, &options, visit_forward, &(forward_visitor){visit, context},
                              error);
}
