/* Splits a stream at LF, CRLF or CR. */
#ifndef SUFDB_INPUT_LINES_H
#define SUFDB_INPUT_LINES_H

#include "input/stream.h"

#define MAX_LINE ((size_t)1 << 30)

typedef struct {
    stream *source;
    uint64_t number; /* of the line last begun, from 1 */
    bool in_line;
    bool after_cr;
    byte_vector joined; /* a line that came in several parts */
} line_reader;

/* The first byte of the next line, or -1 at the end. Only between lines. */
sufdb_status lines_peek(line_reader *lines, int *first, sufdb_error *error);

/* The next part of a line, valid until the next call. `in_line` says whether more of it follows.
 * So a chromosome on one line is never buffered whole. */
sufdb_status lines_next_part(line_reader *lines, sufdb_bytes *part, sufdb_error *error);

/* A whole line without its ending; `data` is NULL at the end. */
sufdb_status lines_next(line_reader *lines, sufdb_bytes *line, sufdb_error *error);

static inline bool is_blank(uint8_t byte)
{
    return byte == ' ' || byte == '\t';
}

static inline bool is_blank_line(sufdb_bytes line)
{
    while (line.length > 0 && is_blank(line.data[line.length - 1])) {
        line.length--;
    }
    return line.length == 0;
}

/* Whether a whole line that is not empty is buffered. */
bool lines_has_buffered(const line_reader *lines);

#endif
