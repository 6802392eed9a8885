/* tree: the outline of the suffix tree, drawn with lines or as a Graphviz graph. */
#include <inttypes.h>
#include <stdlib.h>

#include "query/commands.h"
#include "query/pattern_source.h"

#define LABEL_BYTES 32
#define SHOWN_PLACES 4

/* A node whose subtree is being drawn. */
typedef struct {
    bool has_later_sibling;
    uint64_t hidden_children; /* to be noted after the shown ones */
    uint64_t hidden_leaves;
} open_node;

typedef struct {
    session state;
    escape_style style;
    bool shows_links;
    bool names_documents;
    open_node *above; /* for each level */
    size_t levels;
    uint64_t open_levels;
    uint64_t hidden_leaves;
    uint64_t all_leaves;
} tree_printer;

static void print_label(const tree_printer *printer, sufdb_bytes label)
{
    const char *quote = printer->style == ESCAPE_DOT ? "" : "\"";
    const sufdb_bytes shown = whole_characters(label, LABEL_BYTES);
    out_string(quote);
    out_escaped(printer->style, shown);
    out_string(quote);
    if (shown.length < label.length) {
        out_format("… (%zu bytes)", label.length);
    }
}

/* The top node shows its whole path. */
static sufdb_bytes label_of(const sufdb_outline_item *item)
{
    const size_t from = item->level > 0 ? item->node.parent_depth : 0;
    return (sufdb_bytes){item->node.path.data + from, item->node.path.length - from};
}

static void print_places(tree_printer *printer, const sufdb_node *node)
{
    session *state = &printer->state;
    for (uint64_t i = 0; i < node->ending_count && i < SHOWN_PLACES; i++) {
        sufdb_place place;
        session_require(state,
                        sufdb_leaf(state->index, node->first_leaf + i, &place, &state->error));
        out_string(i > 0 ? ", " : "");
        if (printer->names_documents) {
            out_escaped(printer->style, session_document(state, place.document)->name);
            out_char(':');
        }
        out_number(place.offset);
    }
    if (node->ending_count > SHOWN_PLACES) {
        out_format(" and %" PRIu64 " more", node->ending_count - SHOWN_PLACES);
    }
}

static bool is_leaf(const sufdb_outline_item *item)
{
    return item->shown_children + item->hidden_children == 0;
}

static void print_hidden(uint64_t children, uint64_t leaves)
{
    out_format("… %" PRIu64 " branch%s with %" PRIu64 " suffix%s", children,
               children == 1 ? "" : "es", leaves, leaves == 1 ? "" : "es");
}

static void print_branch_lines(const tree_printer *printer, uint64_t level, bool is_last)
{
    for (size_t above = 1; above < level; above++) {
        out_string(printer->above[above].has_later_sibling ? "│  " : "   ");
    }
    out_string(level == 0 ? "" : is_last ? "└─ " : "├─ ");
}

/* What is left out of a node comes after all that is shown of it. */
static void close_levels(tree_printer *printer, uint64_t level)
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

static void draw_item(tree_printer *printer, const sufdb_outline_item *item)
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

static void graph_leaf(tree_printer *printer, char kind, const sufdb_outline_item *item)
{
    out_format("  %c%" PRIu64 " [shape=box, label=\"", kind, item->number);
    print_places(printer, &item->node);
    out_string("\"];\n");
}

static void graph_item(tree_printer *printer, const sufdb_outline_item *item)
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

static bool print_item(void *context, const sufdb_outline_item *item)
{
    tree_printer *printer = context;
    printer->state.rows++;
    printer->hidden_leaves += item->hidden_leaves;
    printer->all_leaves = item->level == 0 ? item->node.leaf_count : printer->all_leaves;
    (printer->style == ESCAPE_DOT ? graph_item : draw_item)(printer, item);
    return true;
}

exit_status run_tree(const invocation *call)
{
    const sufdb_outline_options options = {
        .max_nodes = option_number(call, OPTION_NODE_LIMIT),
        .max_levels = has_option(call, OPTION_DEPTH) ? option_number(call, OPTION_DEPTH) + 1 : 0,
        .trie = has_option(call, OPTION_TRIE)};
    tree_printer printer = {.state = session_open(call),
                            .style = has_option(call, OPTION_DOT) ? ESCAPE_DOT : ESCAPE_ROW,
                            .shows_links = has_option(call, OPTION_LINKS)};
    session *state = &printer.state;
    sufdb_info info;
    sufdb_get_info(state->index, &info);
    printer.names_documents = info.documents > 1;
    session_require(state, sufdb_outline(state->index, prefix_argument(call), &options, print_item,
                                         &printer, &state->error));
    close_levels(&printer, 0);
    if (printer.hidden_leaves > 0) {
        out_format("%s… left out: the places of %" PRIu64 " of %" PRIu64
                   " suffixes; give a longer PREFIX, or "
                   "raise --limit or --depth\n",
                   printer.style == ESCAPE_DOT ? "  // " : "", printer.hidden_leaves,
                   printer.all_leaves);
    }
    if (printer.style == ESCAPE_DOT && state->rows > 0) {
        out_string("}\n");
    }
    free(printer.above);
    return session_close(state);
}
