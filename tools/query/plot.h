/* A dot plot of matches, as SVG: the index along the bottom, the queries up the side. */
#ifndef SUFDB_TOOLS_PLOT_H
#define SUFDB_TOOLS_PLOT_H

#include "query/session.h"

typedef struct dot_plot dot_plot;

/* Dies at once if `path` cannot be written, or is a file that is no SVG. */
dot_plot *plot_new(session *state, const char *path);

void plot_add_query(dot_plot *plot, sufdb_bytes name, uint64_t length);

/* `query` counts all that were added. */
void plot_add_match(dot_plot *plot, size_t query, const sufdb_match *match);

/* Writes the file, and frees the plot. */
void plot_finish(dot_plot *plot);

#endif
