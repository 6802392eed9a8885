/* Records sorted into partitions, in memory as far as it goes and then in temporary files.
 *
 * Each thread collects records in a buffer for each partition, and appends a full buffer as a
 * block. A block names the partition's previous one, so only the last block of each partition is
 * remembered. A partition is therefore read back in no particular order. Writes to one file wait
 * for each other, so the threads have their own, up to a few. A file never has a name for longer
 * than it takes to open it, so nothing is left of it however the process ends.
 *
 * Failure is sticky: the first one is kept in the `spill_site`, and later records are dropped. So
 * whoever uses a spill must ask spill_status before believing what came of it. */
#ifndef SUFDB_QUERY_DUPLICATES_SPILL_H
#define SUFDB_QUERY_DUPLICATES_SPILL_H

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>

#include "base/error.h"
#include "base/vector.h"

/* What the spills of one search share. */
typedef struct {
    atomic_int failure; /* an errno, or 0 */
} spill_site;

void spill_site_init(spill_site *site);

void spill_fail(spill_site *site, int number);

/* Notes that memory is out, unless `succeeded`, which it returns. */
static inline bool spill_check_memory(spill_site *site, bool succeeded)
{
    if (!succeeded) {
        spill_fail(site, ENOMEM);
    }
    return succeeded;
}

static inline bool spill_has_failed(spill_site *site)
{
    return atomic_load_explicit(&site->failure, memory_order_relaxed) != 0;
}

sufdb_status spill_status(spill_site *site, sufdb_error *error);

#define SPILL_FILES 8
#define SPILL_MEMORY SPILL_FILES /* in place of a file's number */

typedef struct {
    uint64_t offset;
    uint64_t size; /* 0 for no block */
    uint64_t file; /* its number, or SPILL_MEMORY */
} spill_link;

typedef struct {
    spill_site *site;
    byte_vector memory;
    pthread_mutex_t lock;           /* guards all below */
    int descriptors[SPILL_FILES];   /* -1 until the file is needed */
    uint64_t ends[SPILL_FILES + 1]; /* of what is written to each, and to the memory */
    uint64_t size;                  /* of all blocks */
    unsigned writers;               /* that have been opened */
    VECTOR(spill_link) last_blocks; /* one for each partition */
} spill;

/* NULL when memory is out. The first `memory` bytes stay in memory, if the system has so much. */
spill *spill_new(spill_site *site, size_t partitions, size_t memory);

/* Accepts NULL. */
void spill_free(spill *store);

static inline size_t spill_partitions(const spill *store)
{
    return store->last_blocks.count;
}

/* The most partitions for which buffers of `memory` bytes in all make blocks worth a system call.
 * At least 2. */
size_t spill_most_partitions(size_t memory);

/* One thread's buffers. */
typedef struct {
    spill *store;
    unsigned file;
    size_t block_size;  /* at most */
    size_t buffer_size; /* a little more */
    byte_vector buffers;
    u32_vector filled;
} spill_writer;

/* False when memory is out. The writer is to be closed regardless; a zeroed one can be. */
bool spill_writer_open(spill_writer *writer, spill *store, size_t memory);

/* Adds the record that consists of `head` and then `body`. No block divides a record. */
void spill_put(spill_writer *writer, size_t partition, sufdb_bytes head, sufdb_bytes body);

/* Makes all records so far readable. Closing does too. */
void spill_writer_flush(spill_writer *writer);
void spill_writer_close(spill_writer *writer);

typedef struct {
    const spill *store;
    spill_link next;
    byte_vector *buffer; /* the caller's, for blocks from a file */
} spill_reader;

/* No thread may be writing to the spill. */
static inline spill_reader spill_read(const spill *store, size_t partition, byte_vector *buffer)
{
    return (spill_reader){store, store->last_blocks.items[partition], buffer};
}

/* The records of one block, valid until the next call. False at the end, or after a failure. */
bool spill_next_block(spill_reader *reader, sufdb_bytes *records);

#endif
