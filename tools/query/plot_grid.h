/* Matches are drawn into a grid that keeps the longest one in each cell, so memory and the file's
 * size do not depend on their number. The queries' total length is not known until the end: when it
 * outgrows the grid, pairs of rows are merged. */
#ifndef SUFDB_TOOLS_PLOT_GRID_H
#define SUFDB_TOOLS_PLOT_GRID_H

#include "common/text_list.h"
#include "query/plot.h"

#define CELLS ((size_t)720) /* along the index; along the queries from half as many up to twice */
#define ROWS (2 * CELLS)
#define MAX_NAMED 2000 /* records; with more, no borders are drawn */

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

static inline uint64_t axis_total(const plot_axis *axis)
{
    return axis->count > 0 && axis->starts[axis->count] > 0 ? axis->starts[axis->count] : 1;
}

/* Prints it as SVG. */
void plot_draw(const dot_plot *plot);

#endif
