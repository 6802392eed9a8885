/* The framing of a pack: a signature and a version, then blobs.
 *
 * A blob is a run of blocks, and ends with the first that is not full. A block is its size, its
 * deflated size, the deflated bytes, and a checksum of those three seeded by the block's number in
 * the pack, so none can be lost or moved unnoticed. Threads work on several blocks at once. */
#ifndef SUFDB_SHIP_BLOCKS_H
#define SUFDB_SHIP_BLOCKS_H

#include "input/stream.h"
#include "store/format.h"

#define PACK_VERSION 1
#define PACK_SIGNATURE_SIZE (sizeof PACK_SIGNATURE - 1)
#define PACK_START_SIZE (PACK_SIGNATURE_SIZE + 4)
#define BLOCK_HEAD_SIZE 8
#define BLOCK_BYTES ((size_t)1 << 20)

typedef struct {
    int descriptor;
    const char *name;
    unsigned threads;
    uint64_t blocks;
} pack_writer;

/* Fills `into` with bytes [offset, offset + size) of a blob. Called on any thread. */
typedef void blob_source(const void *context, size_t offset, size_t size, uint8_t *into);

typedef enum {
    BLOB_PLAIN,
    BLOB_RUNS /* a Burrows-Wheeler transform, where only runs are worth looking for */
} blob_kind;

sufdb_status pack_write_start(pack_writer *writer, sufdb_error *error);
sufdb_status pack_write_from(pack_writer *writer, blob_kind kind, size_t size, blob_source *source,
                             const void *context, sufdb_error *error);
sufdb_status pack_write(pack_writer *writer, const void *data, size_t size, sufdb_error *error);

typedef struct {
    stream *source;
    unsigned threads;
    uint64_t blocks;
} pack_reader;

sufdb_status pack_read_start(pack_reader *reader, sufdb_error *error);

/* Fills an empty vector with a blob of `least` to `most` bytes. Memory is taken only as the bytes
 * arrive, whatever a damaged pack claims. */
sufdb_status pack_read(pack_reader *reader, size_t least, size_t most, byte_vector *blob,
                       sufdb_error *error);

sufdb_status pack_read_end(pack_reader *reader, sufdb_error *error);

sufdb_status fail_pack(const pack_reader *reader, const char *what, sufdb_error *error);

bool file_is_pack(int descriptor);

#endif
