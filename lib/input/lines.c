#include "input/lines.h"

#include <inttypes.h>

#include "base/bytes.h"

static bool is_line_end(uint8_t byte)
{
    return byte == '\n' || byte == '\r';
}

static size_t find_line_end(const uint8_t *bytes, size_t size)
{
    size_t at = 0;
    for (; at + 8 <= size; at += 8) {
        const uint64_t word = load_u64(bytes + at);
        const uint64_t ends = mark_first_byte(word, '\n') | mark_first_byte(word, '\r');
        if (ends != 0) {
            return at + lowest_bit(ends) / 8;
        }
    }
    while (at < size && !is_line_end(bytes[at])) {
        at++;
    }
    return at;
}

sufdb_status lines_peek(line_reader *lines, int *first, sufdb_error *error)
{
    for (;;) {
        if (stream_peek(lines->source).length == 0) {
            TRY(stream_want(lines->source, 1, error));
        }
        const sufdb_bytes ahead = stream_peek(lines->source);
        *first = ahead.length > 0 ? ahead.data[0] : -1;
        const bool ends_crlf = lines->after_cr && *first == '\n';
        lines->after_cr = false;
        if (!ends_crlf) {
            return SUFDB_OK;
        }
        stream_take(lines->source, 1);
    }
}

sufdb_status lines_next_part(line_reader *lines, sufdb_bytes *part, sufdb_error *error)
{
    int first = 0;
    TRY(lines_peek(lines, &first, error));
    const sufdb_bytes ahead = stream_peek(lines->source);
    *part = (sufdb_bytes){ahead.data, find_line_end(ahead.data, ahead.length)};
    const bool has_end = part->length < ahead.length;
    lines->number += !lines->in_line && first >= 0;
    lines->in_line = !has_end && first >= 0;
    lines->after_cr = has_end && ahead.data[part->length] == '\r';
    stream_take(lines->source, part->length + has_end);
    return SUFDB_OK;
}

sufdb_status lines_next(line_reader *lines, sufdb_bytes *line, sufdb_error *error)
{
    const uint64_t before = lines->number;
    TRY(lines_next_part(lines, line, error));
    if (lines->number == before) {
        *line = (sufdb_bytes){NULL, 0};
    }
    if (!lines->in_line) {
        return SUFDB_OK;
    }
    byte_vector *joined = &lines->joined;
    joined->count = 0;
    for (sufdb_bytes part = *line;;) {
        if (joined->count + part.length > MAX_LINE) {
            return fail(error, SUFDB_ERROR_LIMIT,
                        "%s:%" PRIu64 ": the line is over the limit of 1 GiB", lines->source->name,
                        lines->number);
        }
        TRY(check_memory(bytes_append(joined, part.data, part.length), error));
        if (!lines->in_line) {
            *line = (sufdb_bytes){joined->items, joined->count};
            return SUFDB_OK;
        }
        TRY(lines_next_part(lines, &part, error));
    }
}

bool lines_has_buffered(const line_reader *lines)
{
    const sufdb_bytes ahead = stream_peek(lines->source);
    size_t start = 0;
    while (start < ahead.length && is_line_end(ahead.data[start])) {
        start++;
    }
    return start + find_line_end(ahead.data + start, ahead.length - start) < ahead.length;
}
