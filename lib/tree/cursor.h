/* A cursor stands at a locus of a segment's complete suffix tree: the point to which a string leads
 * from the root, on a node or along an edge. It is a small value that can be copied and kept.
 *
 * A layout stores only some nodes, but the cursor finds the others when it needs them, so
 * algorithms see no difference. Subtrees without a live leaf are passed over. A step costs about
 * one cache miss among the stored nodes, and below them a binary search in the leaves, which
 * in the small layout takes about ten microseconds. */
#ifndef SUFDB_TREE_CURSOR_H
#define SUFDB_TREE_CURSOR_H

#include "tree/segment.h"

typedef struct {
    uint32_t first; /* the leaves below are those of the ranks [first, end) */
    uint32_t end;
    uint32_t depth; /* the length of the string that leads here */

    /* These two are lib/tree's own; tree/stored/edges.h explains them. */
    uint32_t stored_node;
    uint32_t stored_above;
} tree_cursor;

tree_cursor cursor_root(const segment *seg);

/* The leaves below, live or not. */
static inline uint32_t cursor_width(const tree_cursor *at)
{
    return at->end - at->first;
}

/* The live leaves below: how often the cursor's string occurs. */
uint32_t cursor_count(const segment *seg, const tree_cursor *at);

/* A position of the cursor's string, perhaps in a removed document. There must be a leaf below. */
uint32_t cursor_witness(const segment *seg, const tree_cursor *at);

/* Moves down by one byte. If the string cannot go on so, this is false and the cursor stays. */
bool cursor_step(const segment *seg, tree_cursor *at, uint8_t byte);

/* The same for several bytes, all or none. */
bool cursor_follow(const segment *seg, tree_cursor *at, const uint8_t *bytes, size_t length);

/* The first leaves below, up to the returned rank, are the suffixes that end exactly here. */
uint32_t cursor_ending_here(const segment *seg, const tree_cursor *at);

/* A byte that can follow a cursor's string, and where it leads. */
typedef struct {
    tree_cursor to;
    uint8_t byte;
    uint16_t edges_seen; /* cursor_next_branch's own */
} tree_branch;

/* Steps through the branches in byte order, given a zeroed branch at first. */
bool cursor_next_branch(const segment *seg, const tree_cursor *at, tree_branch *branch);

/* Whether the branches here are stored. If not, listing them takes a search for each one. */
bool cursor_has_cheap_branches(const segment *seg, const tree_cursor *at);

/* Moves down to the next node: where the string branches or a suffix ends. Constant time. */
void cursor_to_node(const segment *seg, tree_cursor *at);

/* Drops the string's first byte, along the suffix link. The depth is not 0. Over a walk along a
 * query this takes constant time for each byte; below the deepest stored nodes, logarithmic. */
void cursor_drop_first(const segment *seg, tree_cursor *at);

/* What a cursor holds besides its range and depth, as a number for a caller of the library to keep.
 * cursor_resume puts it back into a cursor whose range and depth are set, and is false if the
 * result is no cursor of this segment. */
uint64_t cursor_token(const tree_cursor *at);
bool cursor_resume(const segment *seg, uint64_t token, tree_cursor *at);

/* How often each byte occurs in the documents, removed ones too. Reads only the root's edges. */
void segment_count_bytes(const segment *seg, uint32_t counts[BYTE_VALUES]);

#endif
