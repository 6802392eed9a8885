#include "input/stream.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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

typedef struct {
    stream base;
    int descriptor;
    bool is_own;
    uint64_t size;
    hasher *content;
} file_stream;

static sufdb_status read_file(stream *self, uint8_t *into, size_t capacity, size_t *produced,
                              sufdb_error *error)
{
    file_stream *file = (file_stream *)self;
    ssize_t count = 0;
    do {
        count = read(file->descriptor, into, capacity);
    } while (count < 0 && errno == EINTR);
    if (count < 0) {
        return fail_system(error, errno, "cannot read %s", self->name);
    }
    *produced = (size_t)count;
    file->size += *produced;
    hasher_add(file->content, into, *produced);
    return SUFDB_OK;
}

static void close_file(stream *self)
{
    file_stream *file = (file_stream *)self;
    if (file->is_own) {
        (void)close(file->descriptor);
    }
    hasher_free(file->content);
}

sufdb_status stream_open_file(int base, const char *path, stream **top, sufdb_error *error)
{
    file_stream *file = (file_stream *)stream_push(top, sizeof *file);
    TRY(check_memory(file != NULL, error));
    file->base.produce = read_file;
    file->base.release = close_file;
    file->content = hasher_new();
    TRY(check_memory(file->content != NULL, error));
    if (strcmp(path, "-") == 0) {
        file->base.name = "standard input";
        file->descriptor = STDIN_FILENO;
        return SUFDB_OK;
    }
    file->base.name = path;
    file->descriptor = openat(base, path, O_RDONLY | O_NOCTTY | O_CLOEXEC);
    file->is_own = file->descriptor >= 0;
    return file->is_own ? SUFDB_OK : fail_system(error, errno, "cannot open %s", path);
}

static const file_stream *file_under(const stream *top)
{
    while (top->inner != NULL) {
        top = top->inner;
    }
    return (const file_stream *)top;
}

fingerprint stream_fingerprint(const stream *top)
{
    const file_stream *file = file_under(top);
    return (fingerprint){file->size, hasher_result(file->content).low};
}

uint64_t stream_bytes_read(const stream *top)
{
    return file_under(top)->size;
}

bool stream_is_live(const stream *top)
{
    struct stat status;
    return fstat(file_under(top)->descriptor, &status) != 0 || !S_ISREG(status.st_mode);
}
