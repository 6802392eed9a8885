/* Suffix links, from the root down: a node's link lies below its parent's, and is reached by
 * skipping whole edges. The skips of all nodes together are linear in the text. Stored nodes are
 * closed under links, since a string occurs at least as often without its first byte. */
#include "build/nodes.h"

/* Not node_find_edge, whose vector would reach into links that other threads are writing. */
static unsigned edge_by(const node_view *node, uint8_t byte)
{
    const uint8_t *bytes = node->record + NODE_EDGES_AT;
    return (unsigned)((const uint8_t *)memchr(bytes, byte, node->edge_count) - bytes);
}

/* Links `child`, which hangs from `parent` by `byte`. */
static void link_child(node_builder *nodes, const text_view *text, const node_view *parent,
                       node_ref child, uint8_t byte)
{
    const node_view node = nodes_at(nodes, child);
    const uint8_t *shorter = text->bytes + node_link(&node) + 1;
    node_ref at = node_link(parent);
    for (;;) {
        const node_view step = nodes_at(nodes, at);
        if (step.depth + 1 == node.depth) {
            break;
        }
        /* The first skip is usually the only one, and needs no look at the text. */
        const uint8_t next = step.depth + 1 == parent->depth ? byte : shorter[step.depth];
        at -= node_child_distance(&step, edge_by(&step, next));
    }
    store_u32(nodes_record(nodes, child) + NODE_LINK_AT, at);
}

/* The root itself if the edge leads to a bucket. */
static node_ref under_root(const node_builder *nodes, unsigned edge)
{
    const node_view root = nodes_at(nodes, nodes->root);
    return nodes->root - node_child_distance(&root, edge);
}

bool nodes_link_subtree(node_builder *nodes, const text_view *text, unsigned edge)
{
    const node_view root = nodes_at(nodes, nodes->root);
    const node_ref top = under_root(nodes, edge);
    if (top == nodes->root) {
        return true;
    }
    link_child(nodes, text, &root, top, node_edge_byte(&root, edge));
    u32_vector linked = {0}; /* whose children are not yet */
    bool has_memory = vector_push(&linked, top);
    while (has_memory && linked.count > 0) {
        const node_ref ref = linked.items[--linked.count];
        const node_view node = nodes_at(nodes, ref);
        for (unsigned i = 0; i < node.edge_count && has_memory; i++) {
            const node_ref child = ref - node_child_distance(&node, i);
            if (child != ref) {
                link_child(nodes, text, &node, child, node_edge_byte(&node, i));
                has_memory = vector_push(&linked, child);
            }
        }
    }
    vector_free(&linked);
    return has_memory;
}

size_t nodes_subtree_end(const node_builder *nodes, unsigned edge)
{
    const node_ref top = under_root(nodes, edge);
    const node_view node = nodes_at(nodes, top);
    return top == nodes->root ? 0 : (size_t)top + node_words(&node);
}
