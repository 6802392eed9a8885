#include <inttypes.h>
#include <unistd.h>
#define ZLIB_CONST
#include <zlib.h>

#include "base/parallel.h"
#include "ship/blocks.h"

#define MAX_DEFLATED (BLOCK_BYTES + BLOCK_BYTES / 8)
#define BLOCKS_AT_ONCE 32

bool file_is_pack(int descriptor)
{
    char start[PACK_SIGNATURE_SIZE];
    return pread(descriptor, start, sizeof start, 0) == sizeof start &&
           memcmp(start, PACK_SIGNATURE, sizeof start) == 0;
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
    TRY(stream_want(reader->source, PACK_START_SIZE, error));
    const sufdb_bytes start = stream_peek(reader->source);
    if (start.length == 0 ||
        memcmp(start.data, PACK_SIGNATURE, min_size(start.length, PACK_SIGNATURE_SIZE)) != 0) {
        return fail(error, SUFDB_ERROR_NOT_INDEX, "%s: %s", reader->source->name,
                    start.length == 0 ? "the file is empty, not a pack" : "not a sufdb pack");
    }
    TRY(want_bytes(reader, PACK_START_SIZE, error));
    const uint32_t version = load_u32(start.data + PACK_SIGNATURE_SIZE);
    stream_take(reader->source, PACK_START_SIZE);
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
        TRY(want_bytes(reader, start + BLOCK_HEAD_SIZE, error));
        const size_t size = load_u32(stream_peek(reader->source).data + start);
        const size_t deflated = load_u32(stream_peek(reader->source).data + start + 4);
        if (size > BLOCK_BYTES || deflated > MAX_DEFLATED) {
            return fail_pack(reader, "a block has an impossible size", error);
        }
        group->starts[++group->count] = start + BLOCK_HEAD_SIZE + deflated + CHECKSUM_SIZE;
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
    z_stream inflater = {.next_in = block + BLOCK_HEAD_SIZE,
                         .avail_in = (uInt)(end - BLOCK_HEAD_SIZE),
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
