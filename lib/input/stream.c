#include "input/stream.h"

#include <stdlib.h>
#include <string.h>

#define READ_SIZE ((size_t)96 << 10) /* within the cache, and below where malloc starts to map */

sufdb_status stream_want(stream *source, size_t count, sufdb_error *error)
{
    byte_vector *buffer = &source->buffer;
    while (buffer->count - source->taken < count && !source->ended) {
        if (source->taken > 0) {
            buffer->count -= source->taken;
            memmove(buffer->items, buffer->items + source->taken, buffer->count);
            source->taken = 0;
        }
        TRY(check_memory(vector_reserve(buffer, READ_SIZE / 2), error));
        size_t produced = 0;
        TRY(source->produce(source, buffer->items + buffer->count, buffer->capacity - buffer->count,
                            &produced, error));
        buffer->count += produced;
        source->ended = produced == 0;
    }
    return SUFDB_OK;
}

sufdb_status stream_starts_with(stream *source, const char *prefix, size_t length, bool *matches,
                                sufdb_error *error)
{
    *matches = true;
    for (size_t i = 0; i < length && *matches; i++) {
        TRY(stream_want(source, i + 1, error));
        const sufdb_bytes ahead = stream_peek(source);
        *matches = i < ahead.length && ahead.data[i] == (uint8_t)prefix[i];
    }
    return SUFDB_OK;
}

stream *stream_push(stream **top, size_t size)
{
    stream *layer = calloc(1, size);
    if (layer == NULL || !vector_reserve(&layer->buffer, READ_SIZE)) {
        free(layer);
        return NULL;
    }
    layer->inner = *top;
    layer->name = *top != NULL ? (*top)->name : NULL;
    *top = layer;
    return layer;
}

void stream_close(stream *top)
{
    while (top != NULL) {
        stream *inner = top->inner;
        if (top->release != NULL) {
            top->release(top);
        }
        vector_free(&top->buffer);
        free(top);
        top = inner;
    }
}

const stream *stream_bottom(const stream *top)
{
    while (top->inner != NULL) {
        top = top->inner;
    }
    return top;
}
