/* The public cursor, and the suffix array. */
#include <inttypes.h>

#include "base/radix.h"
#include "query/bases.h"
#include "tree/cursor.h"
#include "tree/lcp.h"

#define FIRST_BLOCK 16 /* suffixes; a caller may want only the first */
#define BLOCK 2048

/* A node's parent is where it parts from the nearer of its two neighbours. */
static uint32_t parent_depth_of(const segment *part, const tree_cursor *at)
{
    const uint32_t own = cursor_witness(part, at);
    const uint32_t left =
        at->first > 0 ? segment_lce(part, own, segment_leaf(part, at->first - 1), at->depth) : 0;
    const uint32_t right = at->end < part->leaf_count
                               ? segment_lce(part, own, segment_leaf(part, at->end), at->depth)
                               : 0;
    return max_u32(left, right);
}

/* Moves down to a node first, unless at the root. */
static sufdb_node node_at(const segment *part, tree_cursor at)
{
    sufdb_node node = {
        .path = {part->text.bytes, 0}, .first_leaf = at.first, .leaf_count = at.end - at.first};
    if (at.depth > 0) {
        cursor_to_node(part, &at);
        const uint32_t position = cursor_witness(part, &at);
        node.path = (sufdb_bytes){part->text.bytes + position,
                                  min_u32(at.depth, part->text.size - position)};
        node.parent_depth = parent_depth_of(part, &at);
        node.ending_count = cursor_ending_here(part, &at) - at.first;
        if (node.path.length != at.depth || node.parent_depth >= at.depth) {
            segment_report_damage(part);
        }
    }
    node.internal[0] = pair_of(at.node, at.above);
    return node;
}

/* Leaves `*part` NULL for a node without leaves, from which nothing leads on. */
static sufdb_status cursor_of(const sufdb_index *index, const sufdb_node *node,
                              const segment **part, tree_cursor *at, sufdb_error *error)
{
    TRY(index_single_tree(index, part, error));
    *at = (tree_cursor){(uint32_t)node->first_leaf, (uint32_t)(node->first_leaf + node->leaf_count),
                        (uint32_t)node->path.length, high_of(node->internal[0]),
                        low_of(node->internal[0])};
    if (node->leaf_count == 0) {
        *part = NULL;
    } else if (*part == NULL || at->first >= at->end || at->end > (*part)->leaf_count ||
               at->above >= (*part)->header.node_words ||
               (at->node != NO_NODE && at->node >= (*part)->header.node_words)) {
        return fail(error, SUFDB_ERROR_ARGUMENT, "the node is not one of this index");
    }
    return SUFDB_OK;
}

sufdb_status sufdb_root(const sufdb_index *index, sufdb_node *root, sufdb_error *error)
{
    const segment *part = NULL;
    TRY(index_single_tree(index, &part, error));
    *root = part != NULL ? node_at(part, cursor_root(part)) : (sufdb_node){0};
    return SUFDB_OK;
}

sufdb_status sufdb_descend(const sufdb_index *index, const sufdb_node *from, sufdb_bytes bytes,
                           sufdb_node *to, sufdb_error *error)
{
    const segment *part = NULL;
    tree_cursor at;
    byte_vector copy = {0};
    TRY(cursor_of(index, from, &part, &at, error));
    TRY(check_memory(query_as_indexed(index, &bytes, false, &copy), error));
    *to = part != NULL && cursor_follow(part, &at, bytes.data, bytes.length) ? node_at(part, at)
                                                                             : (sufdb_node){0};
    vector_free(&copy);
    return index_result(index, SUFDB_OK, error);
}

sufdb_status sufdb_children(const sufdb_index *index, const sufdb_node *parent,
                            sufdb_node children[SUFDB_MAX_CHILDREN], size_t *count,
                            sufdb_error *error)
{
    const segment *part = NULL;
    tree_cursor at;
    *count = 0;
    TRY(cursor_of(index, parent, &part, &at, error));
    uint32_t end = 0;
    for (tree_branch branch = {0}; part != NULL && cursor_next_branch(part, &at, &branch);
         end = branch.to.end) {
        if (*count == SUFDB_MAX_CHILDREN || branch.to.first < end) {
            segment_report_damage(part);
            break;
        }
        children[(*count)++] = node_at(part, branch.to);
    }
    return index_result(index, SUFDB_OK, error);
}

sufdb_status sufdb_suffix_link(const sufdb_index *index, const sufdb_node *from, sufdb_node *to,
                               sufdb_error *error)
{
    const segment *part = NULL;
    tree_cursor at;
    TRY(cursor_of(index, from, &part, &at, error));
    *to = *from;
    if (part != NULL && at.depth > 0) {
        cursor_drop_first(part, &at);
        *to = node_at(part, at);
    }
    return index_result(index, SUFDB_OK, error);
}

sufdb_status sufdb_leaf(const sufdb_index *index, uint64_t rank, sufdb_place *place,
                        sufdb_error *error)
{
    const segment *part = NULL;
    TRY(index_single_tree(index, &part, error));
    if (part == NULL || rank >= part->leaf_count) {
        return fail(error, SUFDB_ERROR_ARGUMENT,
                    "there is no leaf %" PRIu64 "; the tree has %u, ranked from 0", rank,
                    part != NULL ? part->leaf_count : 0);
    }
    *place = segment_place_of(part, segment_leaf(part, (uint32_t)rank));
    return index_result(index, SUFDB_OK, error);
}

static bool visit_suffixes(const segment *part, uint32_t first, uint32_t count,
                           sufdb_suffix_visitor *visit, void *context)
{
    uint32_t leaves[BLOCK + 1]; /* from the one before `first` */
    uint32_t shared[BLOCK] = {0};
    const uint32_t skipped = first == 0;
    segment_read_leaves(part, first + skipped - 1, count + 1 - skipped, leaves + skipped);
    lcp_compute(&part->text, segment_array(part, ARRAY_LCP_SAMPLES), leaves + skipped,
                leaves + skipped + 1, count - skipped, shared + skipped);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t position = leaves[i + 1];
        const sufdb_suffix suffix = {segment_place_of(part, position), shared[i],
                                     text_symbol(&part->text, (uint64_t)position - 1)};
        if (segment_is_damaged(part) || !visit(context, &suffix)) {
            return false;
        }
    }
    return true;
}

sufdb_status sufdb_suffixes(const sufdb_index *index, sufdb_bytes prefix,
                            sufdb_suffix_visitor *visit, void *context, sufdb_error *error)
{
    sufdb_node node;
    TRY(sufdb_root(index, &node, error));
    TRY(sufdb_descend(index, &node, prefix, &node, error));
    const uint32_t end = (uint32_t)(node.first_leaf + node.leaf_count);
    uint32_t first = (uint32_t)node.first_leaf;
    for (uint32_t block = FIRST_BLOCK; first < end; first += block, block = BLOCK) {
        if (!visit_suffixes(index->segments.items, first, min_u32(block, end - first), visit,
                            context)) {
            break;
        }
        index_expect_reads(index, first - node.first_leaf);
    }
    return index_result(index, SUFDB_OK, error);
}
