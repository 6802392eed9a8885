/* Draws the grid of a dot plot, with its axes. */
#include <inttypes.h>

#include "query/plot_grid.h"

#define SIDE 720.0 /* pixels */
#define LEFT 90.0
#define TOP 70.0
#define MAX_MARKS 30000 /* beyond so many cells, those of the shortest matches are left out */
#define CHARACTER_PIXELS 7.0

/* The shortest match that is drawn: a power of two. */
static uint64_t drawing_threshold(const dot_plot *plot)
{
    const uint32_t *cells = &plot->longest[0][0][0];
    size_t counts[33] = {0};
    for (size_t i = 0; i < sizeof plot->longest / sizeof *cells; i++) {
        counts[cells[i] > 0 ? 32 - __builtin_clz(cells[i]) : 0]++;
    }
    size_t marks = 0;
    for (size_t bits = 32; bits > 1; bits--) {
        marks += counts[bits];
        if (marks > 0 && marks + counts[bits - 1] > MAX_MARKS) {
            return UINT64_C(1) << (bits - 1);
        }
    }
    return 1;
}

/* A run of cells in a row is one stroke, in the grid's own units. */
static void draw_cells(const dot_plot *plot, bool reverse, uint64_t shortest, uint64_t longest,
                       const char *style)
{
    out_format("<path stroke=\"%s\" %s d=\"", reverse ? "#D55E00" : "#0072B2", style);
    for (size_t row = 0; row < ROWS; row++) {
        const uint32_t *cells = plot->longest[reverse][row];
        for (size_t first = 0, end = 0; first < CELLS; first = ++end) {
            while (end < CELLS && cells[end] >= shortest && cells[end] <= longest) {
                end++;
            }
            if (end > first) {
                out_format("M%zu %zuh%zu", first, row, end - first);
            }
        }
    }
    out_string("\"/>\n");
}

static void draw_matches(const dot_plot *plot, uint64_t threshold)
{
    const double row_pixels =
        SIDE * (double)(UINT64_C(1) << plot->row_shift) / (double)axis_total(&plot->queries);
    out_format("<g fill=\"none\" transform=\"translate(%g %g) scale(%g %g)\">\n", LEFT,
               TOP + SIDE - row_pixels / 2, SIDE / (double)CELLS, -row_pixels);
    /* Matches far shorter than a cell are paler, so that chance ones do not hide the long ones. */
    const uint64_t bold = axis_total(&plot->index) / CELLS / 64 + 1;
    const char *const styles[] = {"stroke-opacity=\".45\" stroke-width=\"1.5\"",
                                  row_pixels > 2 ? ""
                                                 : "stroke-width=\"2\" stroke-linecap=\"square\""};
    for (int layer = 0; layer < 4; layer++) {
        const bool is_bold = layer >= 2;
        draw_cells(plot, layer % 2 == 1, is_bold && bold > threshold ? bold : threshold,
                   is_bold ? UINT64_MAX : bold - 1, styles[is_bold]);
    }
    out_string("</g>\n");
}

/* The axis is drawn lying down; the caller turns it. `side` is 1 for labels below, -1 for above. */
static void draw_axis(const plot_axis *axis, const char *title, double side)
{
    const uint64_t total = axis_total(axis);
    const double scale = SIDE / (double)total;
    uint64_t step = 1;
    for (unsigned i = 0; total / step > 8; i++) {
        step = i % 3 == 1 ? step / 2 * 5 : step * 2;
    }
    const double unit = step >= 100000 ? 1e6 : step >= 1000 ? 1e3 : 1;
    for (uint64_t at = 0; at <= total; at += step) {
        out_format(
            "<path d=\"M%.1f 0v%g\" stroke=\"#000\"/><text x=\"%.1f\" y=\"%g\">%g%s</text>\n",
            (double)at * scale, 5 * side, (double)at * scale, 4 + 14 * side, (double)at / unit,
            at == 0 || step < 1000 ? ""
            : step >= 100000       ? " M"
                                   : " k");
    }
    for (size_t i = 0; i < axis->count && axis->count <= MAX_NAMED; i++) {
        const double from = (double)axis->starts[i] * scale;
        const double width = (double)axis->starts[i + 1] * scale - from;
        if (i > 0 && width >= 3) {
            out_format("<path d=\"M%.1f 0v%g\" stroke=\"#ddd\"/>\n", from, -SIDE * side);
        }
        if (width >= CHARACTER_PIXELS * (double)axis->names.items[i].length) {
            out_format("<text x=\"%.1f\" y=\"%g\">", from + width / 2, 4 + 34 * side);
            out_escaped(ESCAPE_XML, axis->names.items[i]);
            out_string("</text>\n");
        }
    }
    out_format("<text x=\"%g\" y=\"%g\" font-weight=\"bold\">Position in the %s", SIDE / 2,
               4 + 56 * side, title);
    if (axis->count > 1) {
        out_format(", %zu records end to end", axis->count);
    }
    out_string("</text>\n");
}

void plot_draw(const dot_plot *plot)
{
    const uint64_t threshold = drawing_threshold(plot);
    out_format("<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%g\" height=\"%g\" "
               "font-family=\"sans-serif\" "
               "font-size=\"12\">\n<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
               LEFT + SIDE + 40, TOP + SIDE + 80);
    out_format("<text x=\"%g\" y=\"30\" font-size=\"16\">Maximal exact matches</text>\n"
               "<text x=\"%g\" y=\"54\"><tspan fill=\"#0072B2\">■ forward: %" PRIu64
               "</tspan><tspan dx=\"24\" fill=\"#D55E00\">■ reverse: %" PRIu64 "</tspan>",
               LEFT, LEFT, plot->match_counts[0], plot->match_counts[1]);
    if (threshold > 1) {
        out_format("<tspan dx=\"24\">those shorter than %" PRIu64 " are too many to draw</tspan>",
                   threshold);
    }
    out_format("</text>\n<g text-anchor=\"middle\" transform=\"translate(%g %g)\">\n", LEFT,
               TOP + SIDE);
    draw_axis(&plot->index, "index", 1);
    out_string("<g transform=\"rotate(-90)\">\n");
    draw_axis(&plot->queries, "query", -1);
    out_string("</g></g>\n");
    draw_matches(plot, threshold);
    out_format("<rect x=\"%g\" y=\"%g\" width=\"%g\" height=\"%g\" fill=\"none\" "
               "stroke=\"#000\"/>\n</svg>\n",
               LEFT, TOP, SIDE, SIDE);
}
