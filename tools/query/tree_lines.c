#include <inttypes.h>

#include "query/tree_print.h"

static void print_branch_lines(const tree_printer *printer, uint64_t level, bool is_last)
{
    for (size_t above = 1; above < level; above++) {
        out_string(printer->above[above].has_later_sibling ? "│  " : "   ");
    }
    out_string(level == 0 ? "" : is_last ? "└─ " : "├─ ");
}

/* What is left out of a node comes after all that is shown of it. */
void close_levels(tree_printer *printer, uint64_t level)
{
    for (; printer->open_levels > level; printer->open_levels--) {
        const open_node *node = &printer->above[printer->open_levels - 1];
        if (node->hidden_children > 0) {
            print_branch_lines(printer, printer->open_levels, true);
            print_hidden(node->hidden_children, node->hidden_leaves);
            out_char('\n');
        }
    }
}

static void open_level(tree_printer *printer, const sufdb_outline_item *item, bool is_last)
{
    if (item->level >= printer->levels) {
        printer->levels = printer->levels * 2 + 16;
        printer->above = reallocate(printer->above, printer->levels, sizeof *printer->above);
    }
    printer->above[item->level] = (open_node){
        !is_last, item->shown_children > 0 ? item->hidden_children : 0, item->hidden_leaves};
    printer->open_levels = item->level + 1;
}

static void print_link(const tree_printer *printer, const sufdb_outline_item *item)
{
    const sufdb_bytes path = item->node.path;
    if (printer->shows_links && path.length > 0) {
        out_string("  link ");
        if (path.length == 1) {
            out_string("root");
        } else {
            print_label(printer, (sufdb_bytes){path.data + 1, path.length - 1});
        }
    }
}

void draw_item(tree_printer *printer, const sufdb_outline_item *item)
{
    const sufdb_node *node = &item->node;
    close_levels(printer, item->level);
    const bool is_last = item->is_last_shown &&
                         (item->level == 0 || printer->above[item->level - 1].hidden_children == 0);
    open_level(printer, item, is_last);
    print_branch_lines(printer, item->level, is_last);
    if (node->path.length == 0) {
        out_string("root");
    } else {
        print_label(printer, label_of(item));
    }
    if (is_leaf(item)) {
        out_string("$ at ");
        print_places(printer, node);
        out_char('\n');
        return;
    }
    out_format(" (%" PRIu64 ")", node->leaf_count);
    print_link(printer, item);
    if (item->shown_children == 0) {
        out_string(" …\n");
        return;
    }
    out_char('\n');
    if (node->ending_count > 0) {
        print_branch_lines(printer, item->level + 1, false);
        out_string("$ at ");
        print_places(printer, node);
        out_char('\n');
    }
}
