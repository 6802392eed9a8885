#include "tree/cursor.h"

static symbol symbol_at(const segment *part, uint32_t rank, uint32_t depth)
{
    return text_symbol(&part->text, (uint64_t)segment_leaf(part, rank) + depth);
}

/* The first rank in [first, end) whose symbol at `depth` is above `bound`. */
static uint32_t first_above(const segment *part, uint32_t first, uint32_t end, uint32_t depth,
                            int bound)
{
    while (first < end) {
        const uint32_t middle = first + (end - first) / 2;
        if (symbol_at(part, middle, depth) > bound) {
            end = middle;
        } else {
            first = middle + 1;
        }
    }
    return first;
}

static bool step_in_bucket(const segment *part, tree_cursor *at, uint8_t byte)
{
    /* The last leaf's symbol alone answers for a single leaf, and often spares a search. */
    const symbol last = symbol_at(part, at->end - 1, at->depth);
    if (last < byte) {
        return false;
    }
    at->first = first_above(part, at->first, at->end - 1, at->depth, byte - 1);
    if (last > byte) {
        at->end = first_above(part, at->first, at->end - 1, at->depth, byte);
    }
    at->depth++;
    return true;
}

static bool step_among_nodes(const segment *part, tree_cursor *at, uint8_t byte)
{
    const node_view node = segment_node(part, at->node);
    if (at->depth < node.depth) {
        return at->first < at->end && symbol_at(part, at->first, at->depth++) == byte;
    }
    const unsigned edge = node_find_edge(&node, part->text.simd, byte);
    return edge < node.edge_count && cursor_take_edge(part, at, &node, edge);
}

bool cursor_step(const segment *part, tree_cursor *at, uint8_t byte)
{
    tree_cursor next = *at;
    const bool exists = at->node == NO_NODE ? step_in_bucket(part, &next, byte)
                                            : step_among_nodes(part, &next, byte);
    if (!exists || cursor_count(part, &next) == 0) {
        return false;
    }
    *at = next;
    return true;
}

bool cursor_follow(const segment *part, tree_cursor *at, const uint8_t *bytes, size_t length)
{
    tree_cursor next = *at;
    for (size_t i = 0; i < length; i++) {
        if (!cursor_step(part, &next, bytes[i])) {
            return false;
        }
    }
    *at = next;
    return true;
}

uint32_t cursor_ending_here(const segment *part, const tree_cursor *at)
{
    if (at->node == NO_NODE) {
        return first_above(part, at->first, at->end, at->depth, SYMBOL_END);
    }
    const node_view node = segment_node(part, at->node);
    return at->first +
           (at->depth < node.depth ? 0 : min_u32(node_bound(&node, 0), at->end - at->first));
}

/* The next branch among the leaves from `from` on, found in the text. */
static bool branch_by_search(const segment *part, const tree_cursor *at, uint32_t from,
                             tree_branch *branch)
{
    if (from < at->end && symbol_at(part, from, at->depth) == SYMBOL_END) {
        from = first_above(part, from + 1, at->end, at->depth, SYMBOL_END);
    }
    if (from >= at->end) {
        return false;
    }
    const symbol next = symbol_at(part, from, at->depth);
    branch->byte = (uint8_t)next;
    branch->to = *at;
    branch->to.depth++;
    if (at->node == NO_NODE) {
        branch->to.first = from;
        branch->to.end = first_above(part, from + 1, at->end, at->depth, next);
    }
    return next != SYMBOL_END;
}

static bool next_branch(const segment *part, const tree_cursor *at, tree_branch *branch)
{
    const uint32_t from = max_u32(at->first, branch->to.end);
    if (at->node == NO_NODE) {
        return branch_by_search(part, at, from, branch);
    }
    const node_view node = segment_node(part, at->node);
    if (at->depth < node.depth) {
        return branch_by_search(part, at, from, branch);
    }
    if (branch->edges_seen >= node.edge_count) {
        return false;
    }
    branch->byte = node_edge_byte(&node, branch->edges_seen);
    branch->to = *at;
    return cursor_take_edge(part, &branch->to, &node, branch->edges_seen++);
}

bool cursor_next_branch(const segment *part, const tree_cursor *at, tree_branch *branch)
{
    while (next_branch(part, at, branch)) {
        if (cursor_count(part, &branch->to) > 0) {
            return true;
        }
    }
    return false;
}

void cursor_to_node(const segment *part, tree_cursor *at)
{
    const uint32_t depth = at->node != NO_NODE
                               ? segment_node(part, at->node).depth
                               : segment_lce(part, segment_leaf(part, at->first),
                                             segment_leaf(part, at->end - 1), UINT32_MAX);
    if (depth < at->depth || depth >= part->text.size) {
        segment_report_damage(part);
        return;
    }
    at->depth = depth;
}

/* How the leaf's suffix compares with the `length` bytes of text at `position`. */
static int compare_leaf(const segment *part, uint32_t rank, uint32_t position, uint32_t length)
{
    const uint32_t leaf = segment_leaf(part, rank);
    const uint32_t shared = leaf == position ? length : segment_lce(part, leaf, position, length);
    return shared == length ? 0
                            : text_symbol(&part->text, (uint64_t)leaf + shared) -
                                  text_symbol(&part->text, (uint64_t)position + shared);
}

static uint32_t first_leaf_above(const segment *part, uint32_t first, uint32_t end,
                                 uint32_t position, uint32_t length, int bound)
{
    while (first < end) {
        const uint32_t middle = first + (end - first) / 2;
        if (compare_leaf(part, middle, position, length) > bound) {
            end = middle;
        } else {
            first = middle + 1;
        }
    }
    return first;
}

/* Goes down to the `length` bytes at `position`. They are known to be in the tree, so an edge is
 * skipped whole by its length, and a bucket costs a few constant-time comparisons. */
static bool skip_down(const segment *part, tree_cursor *at, uint32_t position, uint32_t length)
{
    while (at->node != NO_NODE) {
        const node_view node = segment_node(part, at->node);
        if (node.depth >= length) {
            at->depth = length;
            return true;
        }
        const symbol next = text_symbol(&part->text, (uint64_t)position + node.depth);
        const unsigned edge = node_find_edge(&node, part->text.simd, (uint8_t)next);
        if (edge >= node.edge_count || !cursor_take_edge(part, at, &node, edge)) {
            return false;
        }
    }
    if (at->depth < length && at->end - at->first > 1) {
        at->first = first_leaf_above(part, at->first, at->end, position, length, -1);
        at->end =
            first_leaf_above(part, min_u32(at->first + 1, at->end), at->end, position, length, 0);
    }
    at->depth = length;
    return at->first < at->end;
}

static bool follow_link(const segment *part, node_ref from, tree_cursor *to)
{
    const node_view source = segment_node(part, from);
    return cursor_on_node(part, node_link(&source), to) &&
           to->depth == max_u32(source.depth, 1) - 1;
}

void cursor_drop_first(const segment *part, tree_cursor *at)
{
    const tree_cursor from = *at;
    const bool on_node = from.node != NO_NODE && segment_node(part, from.node).depth == from.depth;
    bool sound = follow_link(part, on_node ? from.node : from.above, at) && at->depth < from.depth;
    if (sound && at->depth < from.depth - 1) {
        const uint32_t position = cursor_witness(part, &from) + 1;
        sound = position < part->text.size && skip_down(part, at, position, from.depth - 1);
    }
    if (!sound) {
        segment_report_damage(part);
        *at = cursor_root(part);
    }
}
