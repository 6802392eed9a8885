/* A place in a segment's complete suffix tree: on a node, or part of the way along an edge.
 *
 * Only nodes with more than `bucket` leaves are stored. Below them a subtree is just a range of
 * sorted leaves, and the cursor finds its nodes by binary search, so algorithms see no difference.
 * Subtrees whose documents are all removed are passed over. */
#ifndef SUFDB_TREE_CURSOR_H
#define SUFDB_TREE_CURSOR_H

#include "tree/segment.h"

typedef struct {
    uint32_t first; /* the leaves below are those of ranks [first, end) */
    uint32_t end;
    uint32_t depth; /* the length of the string that leads here */
    node_ref node;  /* the stored node here or next below; NO_NODE inside a bucket */
    node_ref above; /* the nearest stored node above; meaningless on a stored node */
} tree_cursor;

static inline tree_cursor cursor_root(const segment *part)
{
    return (tree_cursor){0, part->leaf_count, 0, part->header.root, part->header.root};
}

static inline uint32_t cursor_count(const segment *part, const tree_cursor *at)
{
    return segment_live_leaves(part, at->first, at->end);
}

/* A text position at which the cursor's string stands. There must be a leaf below. */
static inline uint32_t cursor_witness(const segment *part, const tree_cursor *at)
{
    return segment_leaf(part, at->first);
}

/* The cursor on a stored node that a link or a jump leads to; false if that is no node with leaves.
 * Its `above` is not known, and not needed: a cursor on a stored node follows that node's link. */
static inline bool cursor_on_node(const segment *part, node_ref ref, tree_cursor *at)
{
    if (ref >= part->header.node_words) {
        return false;
    }
    const node_view node = segment_node(part, ref);
    const uint32_t first = node_first_leaf(&node);
    const uint32_t count = node_bound(&node, node.edge_count);
    *at = (tree_cursor){first, first + count, node.depth, ref, ref};
    return count > 0 && (uint64_t)first + count <= part->leaf_count;
}

/* Moves one byte along an edge of `node`, the stored node that the cursor is on or above. Whatever
 * is stored, the range shrinks or stays, and the node's number falls; else this is false. */
static inline bool cursor_take_edge(const segment *part, tree_cursor *at, const node_view *node,
                                    unsigned edge)
{
    const uint32_t from = node_bound(node, edge);
    const uint32_t to = node_bound(node, edge + 1);
    const uint32_t distance = node_child_distance(node, edge);
    if (UNLIKELY(from >= to || to > at->end - at->first || distance > at->node ||
                 node->depth < at->depth || node->depth >= part->text.size)) {
        segment_report_damage(part);
        return false;
    }
    *at = (tree_cursor){.first = at->first + from,
                        .end = at->first + to,
                        .depth = node->depth + 1,
                        .node = distance == 0 ? NO_NODE : at->node - distance,
                        .above = at->node};
    return true;
}

/* Moves down by one byte. If the string cannot go on so, this is false and the cursor stays. */
bool cursor_step(const segment *part, tree_cursor *at, uint8_t byte);

/* The same for several bytes, all or none. */
bool cursor_follow(const segment *part, tree_cursor *at, const uint8_t *bytes, size_t length);

/* The first leaves below, up to the returned rank, are the suffixes that end exactly here. */
uint32_t cursor_ending_here(const segment *part, const tree_cursor *at);

/* One way on from a cursor. */
typedef struct {
    tree_cursor to;
    uint8_t byte;
    uint16_t edges_seen;
} tree_branch;

/* Steps through the ways on in byte order, given a zeroed branch at first. */
bool cursor_next_branch(const segment *part, const tree_cursor *at, tree_branch *branch);

/* Moves down to the next node: where the string branches or a suffix ends. */
void cursor_to_node(const segment *part, tree_cursor *at);

/* Drops the string's first byte, along the suffix link. The depth is not 0. */
void cursor_drop_first(const segment *part, tree_cursor *at);

#endif
