#include "query/pattern_source.h"

#include <inttypes.h>
#include <stdlib.h>

#define BATCH_PATTERNS ((size_t)128 << 10)
#define BATCH_BYTES ((size_t)4 << 20)
#define HEX_RULE "--hex takes pairs of hexadecimal digits"

typedef struct {
    session *state;
    batch_handler *handle;
    void *context;
    pattern_batch batch;
    uint8_t *bytes; /* that the batch points into */
    size_t used;
    size_t capacity;
} batcher;

static bool hand_over(batcher *source)
{
    const bool goes_on =
        source->batch.count == 0 || source->handle(source->state, &source->batch, source->context);
    source->batch.count = 0;
    source->used = 0;
    return goes_on;
}

/* There is room for twice the line. False if it is not hexadecimal. */
static bool add_line(batcher *source, sufdb_bytes line)
{
    pattern_batch *batch = &source->batch;
    uint8_t *copy = memcpy(source->bytes + source->used, line.data, line.length);
    sufdb_bytes *pattern = &batch->patterns[batch->count];
    *pattern = batch->given[batch->count] = (sufdb_bytes){copy, line.length};
    source->used += line.length;
    if (has_option(source->state->call, OPTION_HEX)) {
        pattern->data = copy + line.length;
        if (!decode_hex(line, copy + line.length, &pattern->length)) {
            return false;
        }
        source->used += pattern->length;
    }
    batch->count += pattern->length > 0;
    return true;
}

static bool make_room(batcher *source, size_t size)
{
    if (source->batch.count < BATCH_PATTERNS && size <= source->capacity - source->used) {
        return true;
    }
    const bool goes_on = hand_over(source);
    if (size > source->capacity) {
        source->capacity = size;
        source->bytes = reallocate(source->bytes, source->capacity, 1);
    }
    return goes_on;
}

static bool read_file(batcher *source, const char *path)
{
    session *state = source->state;
    const sufdb_input_options options = {.format = SUFDB_FORMAT_LINES,
                                         .encoding = option_text(state->call, OPTION_ENCODING)};
    sufdb_reader *reader = session_read(state, path, options);
    bool goes_on = true;
    while (goes_on) {
        if (sufdb_reader_may_wait(reader)) {
            goes_on = hand_over(source);
            out_flush();
        }
        const sufdb_record *line = goes_on ? session_next_record(state, reader) : NULL;
        if (line == NULL) {
            break;
        }
        goes_on = make_room(source, 2 * line->text.length);
        if (goes_on && !add_line(source, line->text)) {
            (void)hand_over(source);
            die("%s:%" PRIu64 ": " HEX_RULE, path, line->line);
        }
    }
    sufdb_reader_close(reader);
    return goes_on && hand_over(source);
}

sufdb_bytes pattern_argument(const invocation *call, char *argument)
{
    sufdb_bytes pattern = bytes_of(argument);
    if (has_option(call, OPTION_HEX) &&
        !decode_hex(pattern, (uint8_t *)argument, &pattern.length)) {
        die_usage(call, HEX_RULE);
    }
    return pattern;
}

sufdb_bytes prefix_argument(const invocation *call)
{
    return call->operand_count > 1 ? pattern_argument(call, call->operands[1]) : bytes_of("");
}

void for_each_batch(session *state, option_id file_option, batch_handler *handle, void *context)
{
    const option_values *files = &state->call->options[file_option];
    batcher source = {.state = state, .handle = handle, .context = context};
    source.batch = (pattern_batch){reallocate(NULL, BATCH_PATTERNS, sizeof(sufdb_bytes)),
                                   reallocate(NULL, BATCH_PATTERNS, sizeof(sufdb_bytes)), 0};
    source.capacity = BATCH_BYTES;
    source.bytes = reallocate(NULL, BATCH_BYTES, 1);
    for (size_t i = 0; i < files->count && read_file(&source, files->texts[i]); i++) {
    }
    free(source.batch.patterns);
    free(source.batch.given);
    free(source.bytes);
}
