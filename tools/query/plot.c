/* Matches are drawn into a grid that keeps the longest one in each cell, so memory and the file's
 * size do not depend on their number. The queries' total length is not known until the end: when it
 * outgrows the grid, pairs of rows are merged. */
#include "query/plot.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/text_list.h"

#define CELLS ((size_t)720) /* along the index; along the queries from half as many up to twice */
#define ROWS (2 * CELLS)
#define SIDE 720.0 /* pixels */
#define LEFT 90.0
#define TOP 70.0
#define MAX_MARKS 30000 /* beyond so many cells, those of the shortest matches are left out */
#define MAX_NAMED 2000  /* records; with more, no borders are drawn */
#define NAME_BYTES 40
#define CHARACTER_PIXELS 7.0

typedef struct {
    text_list names;
    uint64_t *starts; /* of each record, then the total */
    size_t count;
    size_t capacity;
} plot_axis;

struct dot_plot {
    const char *path;
    plot_axis index;
    plot_axis queries;
    unsigned row_shift; /* a row is 2^row_shift bytes of the queries */
    uint64_t match_counts[2];
    uint32_t longest[2][ROWS][CELLS]; /* by strand */
};

static uint64_t axis_total(const plot_axis *axis)
{
    return axis->count > 0 && axis->starts[axis->count] > 0 ? axis->starts[axis->count] : 1;
}

static void axis_add(plot_axis *axis, sufdb_bytes name, uint64_t length)
{
    if (axis->count + 2 > axis->capacity) {
        axis->capacity = axis->capacity * 2 + 16;
        axis->starts = reallocate(axis->starts, axis->capacity, sizeof *axis->starts);
        axis->starts[0] = 0;
    }
    axis->starts[axis->count + 1] = axis->starts[axis->count] + length;
    if (axis->count++ < MAX_NAMED) {
        text_list_add(&axis->names, whole_characters(name, NAME_BYTES));
    }
}

/* A slip such as `--plot query.fa` must not cost the user that file. */
static void check_target(const char *path)
{
    char start[512] = "";
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    const int descriptor =
        open(path, O_RDWR | O_NONBLOCK | O_CLOEXEC | (exists ? 0 : O_CREAT), 0666);
    if (descriptor < 0) {
        die("cannot write %s: %s", path, strerror(errno));
    }
    const bool is_other = exists && S_ISREG(status.st_mode) &&
                          read(descriptor, start, sizeof start - 1) != 0 &&
                          strstr(start, "<svg") == NULL;
    (void)close(descriptor);
    if (!exists) {
        (void)unlink(path);
    }
    if (is_other) {
        die("%s exists and is not an SVG file, so it is not replaced", path);
    }
}

dot_plot *plot_new(session *state, const char *path)
{
    check_target(path);
    dot_plot *plot = calloc(1, sizeof *plot);
    if (plot == NULL) {
        die("out of memory");
    }
    plot->path = path;

    sufdb_info info;
    sufdb_get_info(state->index, &info);
    for (uint64_t number = 0; number < info.documents; number++) {
        const sufdb_document *document = session_document(state, number);
        axis_add(&plot->index, document->name, document->text.length);
    }
    return plot;
}

static void keep_longer(uint32_t *cell, uint64_t length)
{
    *cell = length > *cell ? (uint32_t)length : *cell;
}

void plot_add_query(dot_plot *plot, sufdb_bytes name, uint64_t length)
{
    axis_add(&plot->queries, name, length);
    for (; axis_total(&plot->queries) > ROWS << plot->row_shift; plot->row_shift++) {
        for (size_t cell = 0;
             cell < 2 * ROWS * CELLS && plot->match_counts[0] + plot->match_counts[1] > 0; cell++) {
            uint32_t(*rows)[CELLS] = plot->longest[cell / CELLS / ROWS];
            const size_t row = cell / CELLS % ROWS;
            const uint32_t length_there = rows[row][cell % CELLS];
            rows[row][cell % CELLS] = 0;
            keep_longer(&rows[row / 2][cell % CELLS], length_there);
        }
    }
}

void plot_add_match(dot_plot *plot, size_t query, const sufdb_match *match)
{
    const uint64_t total = axis_total(&plot->index);
    const uint64_t x = plot->index.starts[match->place.document] + match->place.offset;
    const uint64_t y = plot->queries.starts[query] + match->query_offset;
    const uint64_t row_bytes = UINT64_C(1) << plot->row_shift;
    const uint64_t cell_bytes = total / CELLS < row_bytes ? total / CELLS : row_bytes;
    plot->match_counts[match->reverse]++;
    for (uint64_t at = 0; at < match->length; at += cell_bytes / 2 + 1) {
        const uint64_t row =
            (y + (match->reverse ? match->length - 1 - at : at)) >> plot->row_shift;
        const uint64_t first = (x + at) * CELLS / total;
        /* In a short index a byte is several cells wide. */
        for (uint64_t cell = first;
             cell < CELLS && (cell == first || cell < (x + at + 1) * CELLS / total); cell++) {
            keep_longer(&plot->longest[match->reverse][row][cell], match->length);
        }
    }
}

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

static void draw(const dot_plot *plot)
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

void plot_finish(dot_plot *plot)
{
    out_divert(plot->path);
    draw(plot);
    out_divert(NULL);
    text_list_free(&plot->index.names);
    text_list_free(&plot->queries.names);
    free(plot->index.starts);
    free(plot->queries.starts);
    free(plot);
}
