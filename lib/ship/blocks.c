#include "ship/blocks.h"

#include <errno.h>
#include <inttypes.h>
#include <unistd.h>
#define ZLIB_CONST
#include <zlib.h>

#include "base/parallel.h"
#include "store/format.h"

#define SIGNATURE_SIZE (sizeof PACK_SIGNATURE - 1)
#define START_SIZE (SIGNATURE_SIZE + 4)
#define HEAD_SIZE 8
#define MAX_DEFLATED (BLOCK_BYTES + BLOCK_BYTES / 8)
#define DEFLATE_MEMORY_LEVEL 6 /* small deflate blocks, so that the codes follow the transform */
#define BLOCKS_AT_ONCE 32

bool file_is_pack(int descriptor)
{
    char start[SIGNATURE_SIZE];
    return pread(descriptor, start, sizeof start, 0) == sizeof start &&
           memcmp(start, PACK_SIGNATURE, sizeof start) == 0;
}

static sufdb_status write_bytes(const pack_writer *writer, const uint8_t *data, size_t size,
                                sufdb_error *error)
{
    for (size_t done = 0; done < size;) {
        const ssize_t written = write(writer->descriptor, data + done, size - done);
        if (written < 0 && errno != EINTR) {
            return fail_system(error, errno, "cannot write %s", writer->name);
        }
        done += written > 0 ? (size_t)written : 0;
    }
    return SUFDB_OK;
}

sufdb_status pack_write_start(pack_writer *writer, sufdb_error *error)
{
    uint8_t start[START_SIZE] = PACK_SIGNATURE;
    store_u32(start + SIGNATURE_SIZE, PACK_VERSION);
    return write_bytes(writer, start, sizeof start, error);
}

typedef struct {
    const pack_writer *writer;
    blob_kind kind;
    size_t size;
    blob_source *source;
    const void *context;
    byte_vector slots[MAX_THREADS * SLOTS_PER_THREAD]; /* a block, and beyond it its plain bytes */
    sufdb_status status;
    sufdb_error *error;
} blob_job;

static bool deflate_block(void *context, size_t task, unsigned slot)
{
    blob_job *job = context;
    const size_t size = min_size(BLOCK_BYTES, job->size - task * BLOCK_BYTES);
    const size_t room = HEAD_SIZE + size + size / 8 + 64;
    byte_vector *block = &job->slots[slot];
    block->count = 0;
    z_stream deflater = {0};
    if (!vector_reserve(block, room + size) ||
        deflateInit2(&deflater, Z_DEFAULT_COMPRESSION, Z_DEFLATED, -MAX_WBITS, DEFLATE_MEMORY_LEVEL,
                     job->kind == BLOB_RUNS ? Z_RLE : Z_DEFAULT_STRATEGY) != Z_OK) {
        return false;
    }
    if (size > 0) {
        job->source(job->context, task * BLOCK_BYTES, size, block->items + room);
    }
    deflater.next_in = block->items + room;
    deflater.avail_in = (uInt)size;
    deflater.next_out = block->items + HEAD_SIZE;
    deflater.avail_out = (uInt)(room - HEAD_SIZE - CHECKSUM_SIZE);
    const bool is_whole = deflate(&deflater, Z_FINISH) == Z_STREAM_END;
    const size_t end = HEAD_SIZE + deflater.total_out;
    (void)deflateEnd(&deflater);
    store_u32(block->items, (uint32_t)size);
    store_u32(block->items + 4, (uint32_t)(end - HEAD_SIZE));
    store_u64(block->items + end, hash_64(block->items, end, job->writer->blocks + task));
    block->count = end + CHECKSUM_SIZE;
    return is_whole;
}

static bool write_block(void *context, size_t task, unsigned slot)
{
    (void)task;
    blob_job *job = context;
    job->status =
        write_bytes(job->writer, job->slots[slot].items, job->slots[slot].count, job->error);
    return job->status == SUFDB_OK;
}

sufdb_status pack_write_from(pack_writer *writer, blob_kind kind, size_t size, blob_source *source,
                             const void *context, sufdb_error *error)
{
    blob_job job = {writer, kind, size, source, context, .error = error};
    const size_t blocks = size / BLOCK_BYTES + 1;
    const bool deflated = pipeline_run(writer->threads, blocks, deflate_block, write_block, &job);
    for (size_t i = 0; i < COUNT_OF(job.slots); i++) {
        vector_free(&job.slots[i]);
    }
    writer->blocks += blocks;
    return deflated ? job.status : fail_memory(error);
}

static void copy_bytes(const void *data, size_t offset, size_t size, uint8_t *into)
{
    memcpy(into, (const uint8_t *)data + offset, size);
}

sufdb_status pack_write(pack_writer *writer, const void *data, size_t size, sufdb_error *error)
{
    return pack_write_from(writer, BLOB_PLAIN, size, copy_bytes, data, error);
}

sufdb_status fail_pack(const pack_reader *reader, const char *what, sufdb_error *error)
{
    return fail(error, SUFDB_ERROR_DAMAGED, "%s: the pack is damaged: %s", reader->source->name,
                what);
}

static sufdb_status want_bytes(const pack_reader *reader, size_t size, sufdb_error *error)
{
    TRY(stream_want(reader->source, size, error));
    if (stream_peek(reader->source).length < size) {
        return fail(error, SUFDB_ERROR_DAMAGED,
                    "%s: the pack is truncated, after %" PRIu64 " bytes", reader->source->name,
                    stream_fingerprint(reader->source).size);
    }
    return SUFDB_OK;
}

sufdb_status pack_read_start(pack_reader *reader, sufdb_error *error)
{
    TRY(stream_want(reader->source, START_SIZE, error));
    const sufdb_bytes start = stream_peek(reader->source);
    if (start.length == 0 ||
        memcmp(start.data, PACK_SIGNATURE, min_size(start.length, SIGNATURE_SIZE)) != 0) {
        return fail(error, SUFDB_ERROR_NOT_INDEX, "%s: %s", reader->source->name,
                    start.length == 0 ? "the file is empty, not a pack" : "not a sufdb pack");
    }
    TRY(want_bytes(reader, START_SIZE, error));
    const uint32_t version = load_u32(start.data + SIGNATURE_SIZE);
    stream_take(reader->source, START_SIZE);
    if (version > PACK_VERSION) {
        return fail(
            error, SUFDB_ERROR_VERSION,
            "%s: written by a newer sufdb: it has pack version %u, and this release reads up to %u",
            reader->source->name, version, PACK_VERSION);
    }
    return version > 0 ? SUFDB_OK : fail_pack(reader, "its version is 0", error);
}

/* Blocks that lie in the stream's buffer. */
typedef struct {
    size_t starts[BLOCKS_AT_ONCE + 1];
    size_t count;
    size_t plain_size;
    bool is_last;
    const uint8_t *buffer;
    uint8_t *into;
    uint64_t first_number;
    atomic_bool is_out_of_memory;
} block_group;

static sufdb_status buffer_blocks(const pack_reader *reader, block_group *group, sufdb_error *error)
{
    while (group->count < BLOCKS_AT_ONCE && !group->is_last) {
        const size_t start = group->starts[group->count];
        TRY(want_bytes(reader, start + HEAD_SIZE, error));
        const size_t size = load_u32(stream_peek(reader->source).data + start);
        const size_t deflated = load_u32(stream_peek(reader->source).data + start + 4);
        if (size > BLOCK_BYTES || deflated > MAX_DEFLATED) {
            return fail_pack(reader, "a block has an impossible size", error);
        }
        group->starts[++group->count] = start + HEAD_SIZE + deflated + CHECKSUM_SIZE;
        group->plain_size += size;
        group->is_last = size < BLOCK_BYTES;
    }
    return want_bytes(reader, group->starts[group->count], error);
}

static bool inflate_block(void *context, size_t task, unsigned worker)
{
    (void)worker;
    block_group *group = context;
    const uint8_t *block = group->buffer + group->starts[task];
    const size_t end = group->starts[task + 1] - group->starts[task] - CHECKSUM_SIZE;
    if (hash_64(block, end, group->first_number + task) != load_u64(block + end)) {
        return false;
    }
    z_stream inflater = {.next_in = block + HEAD_SIZE,
                         .avail_in = (uInt)(end - HEAD_SIZE),
                         .next_out = group->into + task * BLOCK_BYTES,
                         .avail_out = load_u32(block)};
    int result = inflateInit2(&inflater, -MAX_WBITS);
    if (result == Z_OK) {
        result = inflate(&inflater, Z_FINISH);
        (void)inflateEnd(&inflater);
    }
    if (result == Z_MEM_ERROR) {
        group->is_out_of_memory = true;
    }
    return result == Z_STREAM_END && inflater.avail_in == 0 && inflater.avail_out == 0;
}

sufdb_status pack_read(pack_reader *reader, size_t least, size_t most, byte_vector *blob,
                       sufdb_error *error)
{
    for (bool is_last = false; !is_last;) {
        block_group group = {.first_number = reader->blocks};
        TRY(buffer_blocks(reader, &group, error));
        is_last = group.is_last;
        const size_t size = blob->count + group.plain_size;
        if (size > most || (is_last && size < least)) {
            return fail_pack(reader, "a part has the wrong size", error);
        }
        TRY(check_memory(vector_reserve(blob, group.plain_size), error));
        group.buffer = stream_peek(reader->source).data;
        group.into = blob->items + blob->count;
        if (!parallel_for(reader->threads, group.count, inflate_block, &group)) {
            return group.is_out_of_memory ? fail_memory(error)
                                          : fail_pack(reader, "a block fails its checksum", error);
        }
        stream_take(reader->source, group.starts[group.count]);
        reader->blocks += group.count;
        blob->count = size;
    }
    return SUFDB_OK;
}

sufdb_status pack_read_end(pack_reader *reader, sufdb_error *error)
{
    TRY(stream_want(reader->source, 1, error));
    return stream_peek(reader->source).length == 0
               ? SUFDB_OK
               : fail_pack(reader, "more follows its end", error);
}
