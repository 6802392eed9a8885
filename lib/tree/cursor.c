/* Among the stored nodes a step reads one record. In a bucket it is a binary search over the leaves
 * for those whose suffixes have the wanted byte at the cursor's depth. Only stored nodes have
 * suffix links, so from any other locus the cursor follows the link of the stored node above, and
 * goes down again by the lengths of the edges alone.
 *
 * In the small layout each probe of such a search costs microseconds, buckets are large, and there
 * are no links. So while the cursor's string is short, it is read from the text and searched for
 * anew in the transform, with a byte added or dropped. */
#include "tree/cursor.h"

#include "base/radix.h"
#include "tree/leaves.h"
#include "tree/small/search.h"
#include "tree/small/segment.h"
#include "tree/stored/edges.h"
#include "tree/text.h"

#define SHORT_STRING 128 /* bytes; searching for more takes longer than a few probes */

tree_cursor cursor_root(const segment *seg)
{
    return stored_root(seg);
}

uint32_t cursor_count(const segment *seg, const tree_cursor *at)
{
    return stored_live_leaves(seg, at->first, at->end);
}

uint32_t cursor_witness(const segment *seg, const tree_cursor *at)
{
    return segment_leaf(seg, at->first);
}

static symbol symbol_at(const segment *seg, uint32_t rank, uint32_t depth)
{
    if (UNLIKELY(seg->small != NULL)) {
        return segment_symbol(seg, (uint64_t)segment_leaf(seg, rank) + depth);
    }
    return text_symbol(&seg->text, (uint64_t)stored_leaf(seg, rank) + depth);
}

/* Copies a string that the tree holds, of at most SHORT_STRING bytes. */
static void read_string(const segment *seg, uint32_t position, uint32_t length, uint8_t *into)
{
    memmove(into, segment_text(seg, (text_range){position, position + length}, into), length);
}

static bool is_quicker_to_search_anew(const segment *seg, const tree_cursor *at)
{
    return plain_text(seg) == NULL && at->depth < SHORT_STRING && cursor_width(at) > 1;
}

/* Narrows a cursor in a bucket to the leaves that go on with `byte`. `leaf` is any of its ranks. */
static bool search_anew(const segment *seg, tree_cursor *at, uint32_t leaf, uint8_t byte)
{
    uint8_t string[SHORT_STRING];
    read_string(seg, segment_leaf(seg, leaf), at->depth, string);
    string[at->depth++] = byte;
    const tree_cursor found = transform_find(seg, (sufdb_bytes){string, at->depth});
    if (found.first == found.end) {
        return false;
    }
    if (found.first < at->first || found.end > at->end) {
        mark_damaged(seg);
        return false;
    }
    at->first = found.first;
    at->end = found.end;
    return true;
}

/* The first rank in [first, end) whose symbol at `depth` is above `bound`. A wide bucket is mostly
 * a run, whose every node sheds just a few leaves. So there the search gallops in from both ends.
 */
static uint32_t first_above(const segment *seg, uint32_t first, uint32_t end, uint32_t depth,
                            int bound)
{
    for (uint32_t leap = 1;
         depth > layout_deepest_node(&seg->header) && 2 * (uint64_t)leap < end - first; leap *= 4) {
        if (symbol_at(seg, end - leap, depth) <= bound) {
            first = end - leap + 1;
        } else if (symbol_at(seg, first + leap - 1, depth) > bound) {
            end = first + leap - 1;
        }
    }
    while (first < end) {
        const uint32_t middle = first + (end - first) / 2;
        if (symbol_at(seg, middle, depth) > bound) {
            end = middle;
        } else {
            first = middle + 1;
        }
    }
    return first;
}

static bool step_in_bucket(const segment *seg, tree_cursor *at, uint8_t byte)
{
    if (is_quicker_to_search_anew(seg, at)) {
        return search_anew(seg, at, at->first, byte);
    }
    /* The last leaf's symbol alone answers for a single leaf, and often spares a search. */
    const symbol last = symbol_at(seg, at->end - 1, at->depth);
    if (last < byte) {
        return false;
    }
    /* Along an edge all leaves go on alike, which a wide bucket should not take a search to see. */
    if (last > byte || cursor_width(at) <= seg->header.bucket ||
        symbol_at(seg, at->first, at->depth) < byte) {
        at->first = first_above(seg, at->first, at->end - 1, at->depth, byte - 1);
    }
    if (last > byte) {
        at->end = first_above(seg, at->first, at->end - 1, at->depth, byte);
    }
    at->depth++;
    return true;
}

static bool step_among_nodes(const segment *seg, tree_cursor *at, uint8_t byte)
{
    const node_view node = segment_node(seg, at->stored_node);
    if (at->depth < node.depth) {
        return at->first < at->end && symbol_at(seg, at->first, at->depth++) == byte;
    }
    const unsigned edge = node_find_edge(&node, seg->text.simd, byte);
    return edge < node.edge_count && cursor_take_edge(seg, at, &node, edge);
}

bool cursor_step(const segment *seg, tree_cursor *at, uint8_t byte)
{
    tree_cursor next = *at;
    const bool exists = at->stored_node == NO_NODE ? step_in_bucket(seg, &next, byte)
                                                   : step_among_nodes(seg, &next, byte);
    if (!exists || stored_live_leaves(seg, next.first, next.end) == 0) {
        return false;
    }
    *at = next;
    return true;
}

bool cursor_follow(const segment *seg, tree_cursor *at, const uint8_t *bytes, size_t length)
{
    tree_cursor next = *at;
    for (size_t i = 0; i < length; i++) {
        if (!cursor_step(seg, &next, bytes[i])) {
            return false;
        }
    }
    *at = next;
    return true;
}

uint32_t cursor_ending_here(const segment *seg, const tree_cursor *at)
{
    if (at->stored_node == NO_NODE) {
        return at->first < at->end && symbol_at(seg, at->first, at->depth) == SYMBOL_END
                   ? first_above(seg, at->first + 1, at->end, at->depth, SYMBOL_END)
                   : at->first;
    }
    const node_view node = segment_node(seg, at->stored_node);
    return at->first +
           (at->depth < node.depth ? 0 : min_u32(node_bound(&node, 0), at->end - at->first));
}

/* The next branch among the leaves from `from` on, found in the text. */
static bool branch_by_search(const segment *seg, const tree_cursor *at, uint32_t from,
                             tree_branch *branch)
{
    if (from < at->end && symbol_at(seg, from, at->depth) == SYMBOL_END) {
        from = first_above(seg, from + 1, at->end, at->depth, SYMBOL_END);
    }
    if (from >= at->end) {
        return false;
    }
    const symbol next = symbol_at(seg, from, at->depth);
    branch->byte = (uint8_t)next;
    branch->to = *at;
    if (at->stored_node == NO_NODE && next != SYMBOL_END && is_quicker_to_search_anew(seg, at)) {
        if (!search_anew(seg, &branch->to, from, branch->byte) || branch->to.first != from) {
            mark_damaged(seg);
            return false;
        }
        return true;
    }
    branch->to.depth++;
    if (at->stored_node == NO_NODE) {
        branch->to.first = from;
        branch->to.end = first_above(seg, from + 1, at->end, at->depth, next);
    }
    return next != SYMBOL_END;
}

static bool next_branch(const segment *seg, const tree_cursor *at, tree_branch *branch)
{
    const uint32_t from = max_u32(at->first, branch->to.end);
    if (at->stored_node == NO_NODE) {
        return branch_by_search(seg, at, from, branch);
    }
    const node_view node = segment_node(seg, at->stored_node);
    if (at->depth < node.depth) {
        return branch_by_search(seg, at, from, branch);
    }
    if (branch->edges_seen >= node.edge_count) {
        return false;
    }
    branch->byte = node_edge_byte(&node, branch->edges_seen);
    branch->to = *at;
    return cursor_take_edge(seg, &branch->to, &node, branch->edges_seen++);
}

bool cursor_next_branch(const segment *seg, const tree_cursor *at, tree_branch *branch)
{
    while (next_branch(seg, at, branch)) {
        if (stored_live_leaves(seg, branch->to.first, branch->to.end) > 0) {
            return true;
        }
    }
    return false;
}

bool cursor_has_cheap_branches(const segment *seg, const tree_cursor *at)
{
    return at->stored_node < seg->header.node_words;
}

void cursor_to_node(const segment *seg, tree_cursor *at)
{
    const uint32_t depth = at->stored_node != NO_NODE
                               ? segment_node(seg, at->stored_node).depth
                               : segment_lce(seg, segment_leaf(seg, at->first),
                                             segment_leaf(seg, at->end - 1), UINT32_MAX);
    if (depth < at->depth || depth >= seg->text.size) {
        mark_damaged(seg);
        return;
    }
    at->depth = depth;
}

/* How the leaf's suffix compares with the `length` bytes of text at `position`. */
static int compare_leaf(const segment *seg, uint32_t rank, uint32_t position, uint32_t length)
{
    const uint32_t leaf = segment_leaf(seg, rank);
    const uint32_t shared = leaf == position ? length : segment_lce(seg, leaf, position, length);
    return shared == length ? 0
                            : segment_symbol(seg, (uint64_t)leaf + shared) -
                                  segment_symbol(seg, (uint64_t)position + shared);
}

static uint32_t first_leaf_above(const segment *seg, uint32_t first, uint32_t end,
                                 uint32_t position, uint32_t length, int bound)
{
    while (first < end) {
        const uint32_t middle = first + (end - first) / 2;
        if (compare_leaf(seg, middle, position, length) > bound) {
            end = middle;
        } else {
            first = middle + 1;
        }
    }
    return first;
}

/* Goes down to the `length` bytes at `position`. They are known to be in the tree, so an edge is
 * skipped whole by its length, and a bucket costs a few constant-time comparisons. */
static bool skip_down(const segment *seg, tree_cursor *at, uint32_t position, uint32_t length)
{
    while (at->stored_node != NO_NODE) {
        const node_view node = segment_node(seg, at->stored_node);
        if (node.depth >= length) {
            at->depth = length;
            return true;
        }
        const symbol next = segment_symbol(seg, (uint64_t)position + node.depth);
        const unsigned edge = node_find_edge(&node, seg->text.simd, (uint8_t)next);
        if (edge >= node.edge_count || !cursor_take_edge(seg, at, &node, edge)) {
            return false;
        }
    }
    if (at->depth < length && at->end - at->first > 1) {
        at->first = first_leaf_above(seg, at->first, at->end, position, length, -1);
        at->end =
            first_leaf_above(seg, min_u32(at->first + 1, at->end), at->end, position, length, 0);
    }
    at->depth = length;
    return at->first < at->end;
}

static bool follow_link(const segment *seg, node_ref from, tree_cursor *to)
{
    const node_view source = segment_node(seg, from);
    return cursor_on_node(seg, node_link(&source), to) && to->depth == max_u32(source.depth, 1) - 1;
}

/* Sets `to` to the locus of some prefix of the string of `from` without its first byte. */
static bool cross_by_link(const segment *seg, const tree_cursor *from, tree_cursor *to)
{
    const bool on_node =
        from->stored_node != NO_NODE && segment_node(seg, from->stored_node).depth == from->depth;
    return follow_link(seg, on_node ? from->stored_node : from->stored_above, to) &&
           to->depth < from->depth;
}

static bool cross_by_search(const segment *seg, const tree_cursor *from, tree_cursor *to)
{
    uint8_t string[SHORT_STRING];
    const uint32_t length = min_u32(from->depth - 1, SHORT_STRING);
    if (length == 0) {
        *to = stored_root(seg);
        return true;
    }
    read_string(seg, cursor_witness(seg, from) + 1, length, string);
    *to = transform_find(seg, (sufdb_bytes){string, length});
    return to->first < to->end;
}

void cursor_drop_first(const segment *seg, tree_cursor *at)
{
    const tree_cursor from = *at;
    bool sound =
        seg->small == NULL ? cross_by_link(seg, &from, at) : cross_by_search(seg, &from, at);
    if (sound && at->depth < from.depth - 1) {
        const uint32_t position = cursor_witness(seg, &from) + 1;
        sound = position < seg->text.size && skip_down(seg, at, position, from.depth - 1);
    }
    if (!sound) {
        mark_damaged(seg);
        *at = stored_root(seg);
    }
}

uint64_t cursor_token(const tree_cursor *at)
{
    return pair_of(at->stored_node, at->stored_above);
}

bool cursor_resume(const segment *seg, uint64_t token, tree_cursor *at)
{
    at->stored_node = high_of(token);
    at->stored_above = low_of(token);
    return at->first < at->end && at->end <= seg->leaf_count &&
           at->stored_above < seg->header.node_words &&
           (at->stored_node == NO_NODE || at->stored_node < seg->header.node_words);
}

void segment_count_bytes(const segment *seg, uint32_t counts[BYTE_VALUES])
{
    memset(counts, 0, BYTE_VALUES * sizeof *counts);
    const tree_cursor root = stored_root(seg);
    for (tree_branch branch = {0}; next_branch(seg, &root, &branch);) {
        counts[branch.byte] = cursor_width(&branch.to);
    }
}
