#include "input/read_ahead.h"

#include <stdlib.h>

#include "base/bytes.h"
#include "base/relay.h"

/* Waking a thread costs as much as reading a small file, so files travel many to a parcel. */
#define PARCEL_BYTES ((size_t)256 << 10)
#define PARCEL_PARTS 128

/* Some bytes of one file. */
typedef struct {
    size_t end; /* in the parcel */
    bool ends_file;
    fingerprint content; /* of the file so far */
} file_part;

typedef struct {
    uint8_t bytes[PARCEL_BYTES];
    file_part parts[PARCEL_PARTS];
    size_t part_count;
    sufdb_error error; /* what follows the parts, unless its status is SUFDB_OK */
} parcel;

struct read_ahead {
    const input_file *files;
    size_t file_count;
    relay *ring;
    parcel parcels[RELAY_SLOTS];

    /* The thread's. */
    size_t files_read;
    stream *source;

    /* The caller's. */
    size_t files_opened;
    const parcel *current;
    size_t part;
    size_t taken;
};

/* Reads on in the current file, until it ends or the parcel is full. */
static sufdb_status read_part(read_ahead *ahead, parcel *into, size_t start)
{
    if (ahead->source == NULL) {
        TRY(stream_open_content(&ahead->files[ahead->files_read], &ahead->source, &into->error));
    }
    file_part *part = &into->parts[into->part_count++];
    *part = (file_part){.end = start};
    while (part->end < PARCEL_BYTES && !part->ends_file) {
        TRY(stream_want(ahead->source, 1, &into->error));
        const sufdb_bytes ready = stream_peek(ahead->source);
        const size_t size = min_size(ready.length, PARCEL_BYTES - part->end);
        memcpy(into->bytes + part->end, ready.data, size);
        stream_take(ahead->source, size);
        *part = (file_part){part->end + size, size == 0, stream_fingerprint(ahead->source)};
    }
    if (part->ends_file) {
        stream_close(ahead->source);
        ahead->source = NULL;
        ahead->files_read++;
    }
    return SUFDB_OK;
}

static bool fill_parcel(void *context, unsigned slot)
{
    read_ahead *ahead = context;
    parcel *into = &ahead->parcels[slot];
    into->part_count = 0;
    for (size_t size = 0; size < PARCEL_BYTES && into->part_count < PARCEL_PARTS;
         size = into->parts[into->part_count - 1].end) {
        if (read_part(ahead, into, size) != SUFDB_OK || ahead->files_read == ahead->file_count) {
            return false;
        }
    }
    return true;
}

read_ahead *read_ahead_start(const input_file *files, size_t count)
{
    read_ahead *ahead = calloc(1, sizeof *ahead);
    if (ahead == NULL) {
        return NULL;
    }
    ahead->files = files;
    ahead->file_count = count;
    ahead->ring = relay_start(fill_parcel, ahead);
    if (ahead->ring == NULL) {
        free(ahead);
        return NULL;
    }
    return ahead;
}

static sufdb_status await_part(read_ahead *ahead, sufdb_error *error)
{
    while (ahead->current == NULL || ahead->part == ahead->current->part_count) {
        if (ahead->current != NULL && ahead->current->error.status != SUFDB_OK) {
            return fail(error, ahead->current->error.status, "%s", ahead->current->error.message);
        }
        ahead->current = &ahead->parcels[relay_take(ahead->ring)];
        ahead->part = 0;
        ahead->taken = 0;
    }
    return SUFDB_OK;
}

typedef struct {
    stream base;
    read_ahead *ahead;
} delivered_stream;

static sufdb_status deliver(stream *self, uint8_t *into, size_t capacity, size_t *produced,
                            sufdb_error *error)
{
    read_ahead *ahead = ((delivered_stream *)self)->ahead;
    for (;; ahead->part++) {
        TRY(await_part(ahead, error));
        const file_part *part = &ahead->current->parts[ahead->part];
        *produced = min_size(part->end - ahead->taken, capacity);
        memcpy(into, ahead->current->bytes + ahead->taken, *produced);
        ahead->taken += *produced;
        self->content = part->content;
        if (*produced > 0 || part->ends_file) {
            ahead->part += *produced == 0;
            return SUFDB_OK;
        }
    }
}

sufdb_status read_ahead_open(read_ahead *ahead, stream **top, sufdb_error *error)
{
    delivered_stream *file = (delivered_stream *)stream_push(top, sizeof *file);
    TRY(check_memory(file != NULL, error));
    file->base.produce = deliver;
    file->base.name = ahead->files[ahead->files_opened++].path;
    file->ahead = ahead;
    return stream_want(*top, 1, error);
}

void read_ahead_stop(read_ahead *ahead)
{
    if (ahead != NULL) {
        relay_stop(ahead->ring);
        stream_close(ahead->source);
        free(ahead);
    }
}
