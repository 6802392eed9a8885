#include <inttypes.h>

#include "query/tree_print.h"

static void graph_leaf(tree_printer *printer, char kind, const sufdb_outline_item *item)
{
    out_format("  %c%" PRIu64 " [shape=box, label=\"", kind, item->number);
    print_places(printer, &item->node);
    out_string("\"];\n");
}

void graph_item(tree_printer *printer, const sufdb_outline_item *item)
{
    const uint64_t own = item->number;
    if (item->level == 0) {
        out_string(
            "digraph suffix_tree {\n  ordering=out;\n  node [shape=circle, fontname=Helvetica, "
            "width=0.35, height=0.3, margin=0.04];\n  edge [fontname=Courier, arrowsize=0.6];\n");
    }
    if (item->level == 0 && item->node.path.length > 0) {
        out_string("  root [shape=point];\n  root -> n0");
    } else if (item->level > 0) {
        out_format("  n%" PRIu64 " -> n%" PRIu64, item->parent, own);
    }
    if (item->node.path.length > 0) {
        out_string(" [label=\" ");
        print_label(printer, label_of(item));
        out_string(is_leaf(item) ? "$ \"];\n" : " \"];\n");
    }
    if (is_leaf(item)) {
        graph_leaf(printer, 'n', item);
        return;
    }
    out_format("  n%" PRIu64 " [label=\"%" PRIu64 "\", fontcolor=gray50];\n", own,
               item->node.leaf_count);
    if (item->node.ending_count > 0) {
        out_format("  n%" PRIu64 " -> e%" PRIu64 " [label=\" $ \"];\n", own, own);
        graph_leaf(printer, 'e', item);
    }
    if (item->hidden_children > 0) {
        out_format("  n%" PRIu64 " -> h%" PRIu64 " [style=dotted];\n  h%" PRIu64
                   " [shape=plaintext, label=\"",
                   own, own, own);
        print_hidden(item->hidden_children, item->hidden_leaves);
        out_string("\"];\n");
    }
    if (printer->shows_links && item->link != SUFDB_NOT_SHOWN && item->link != own) {
        out_format("  n%" PRIu64 " -> n%" PRIu64
                   " [style=dashed, color=\"#D55E0080\", constraint=false];\n",
                   own, item->link);
    }
}
