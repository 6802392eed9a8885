/* Suffix links, from the root down: a node's link lies below its parent's, and is reached by
 * skipping whole edges. The skips of all nodes together are linear in the text. Stored nodes are
 * closed under links, since a string occurs at least as often without its first byte. */
#include "base/parallel.h"
#include "build/nodes.h"

#define WORDS_PER_THREAD 16384

typedef struct {
    uint8_t *records;
    const text_view *text;
    node_ref root;
} linker;

static uint8_t *record_of(const linker *state, node_ref ref)
{
    return state->records + (size_t)ref * NODE_WORD;
}

/* Links `child`, which hangs from a node of depth `parent_depth` by `byte`. */
static void link_child(const linker *state, node_ref child, node_ref parent_link,
                       uint32_t parent_depth, uint8_t byte)
{
    const node_view node = node_decode(record_of(state, child));
    const uint8_t *shorter = state->text->bytes + node_link(&node) + 1;
    node_ref at = parent_link;
    for (;;) {
        const node_view step = node_decode(record_of(state, at));
        if (step.depth + 1 == node.depth) {
            break;
        }
        /* The first skip is usually the only one, and needs no look at the text. */
        const uint8_t next = step.depth + 1 == parent_depth ? byte : shorter[step.depth];
        at -= node_child_distance(&step, node_find_edge(&step, state->text->simd, next));
    }
    store_u32(record_of(state, child) + NODE_LINK_AT, at);
}

static bool link_subtree(void *context, size_t edge, unsigned worker)
{
    (void)worker;
    const linker *state = context;
    const node_view root = node_decode(record_of(state, state->root));
    const uint32_t distance = node_child_distance(&root, (unsigned)edge);
    if (distance == 0) {
        return true;
    }
    link_child(state, state->root - distance, state->root, 0, 0);
    u32_vector linked = {0}; /* whose children are not yet */
    bool has_memory = vector_push(&linked, state->root - distance);
    while (has_memory && linked.count > 0) {
        const node_ref ref = linked.items[--linked.count];
        const node_view node = node_decode(record_of(state, ref));
        for (unsigned i = 0; i < node.edge_count && has_memory; i++) {
            const node_ref child = ref - node_child_distance(&node, i);
            if (child != ref) {
                link_child(state, child, node_link(&node), node.depth, node_edge_byte(&node, i));
                has_memory = vector_push(&linked, child);
            }
        }
    }
    vector_free(&linked);
    return has_memory;
}

bool nodes_link(node_builder *nodes, const text_view *text, unsigned threads)
{
    linker state = {(uint8_t *)nodes->words.items, text, nodes->root};
    store_u32(record_of(&state, state.root) + NODE_LINK_AT, state.root);
    return parallel_for(min_u32(threads, state.root / WORDS_PER_THREAD + 1),
                        node_decode(record_of(&state, state.root)).edge_count, link_subtree,
                        &state);
}
