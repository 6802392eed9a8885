#include "query/duplicates/spill.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/descriptors.h"

#define SMALL_BLOCK ((size_t)16 << 10)
#define LARGE_BLOCK ((size_t)64 << 10)
#define LEAST_BUFFER 64
#define FILE_PAGE ((size_t)4 << 10)

void spill_site_init(spill_site *site)
{
    atomic_init(&site->failure, 0);
}

void spill_fail(spill_site *site, int number)
{
    int none = 0;
    (void)atomic_compare_exchange_strong(&site->failure, &none, number);
}

sufdb_status spill_status(spill_site *site, sufdb_error *error)
{
    const int number = atomic_load(&site->failure);
    if (number == ENOMEM) {
        return suggest(error, SUFDB_REMEDY_LESS_MEMORY, fail_memory(error));
    }
    return number == 0 ? SUFDB_OK : fail_temporary(number, error);
}

static int open_nameless(spill_site *site)
{
    const int descriptor = open_temporary_file();
    if (descriptor < 0) {
        spill_fail(site, errno);
    }
    return descriptor;
}

spill *spill_new(spill_site *site, size_t partitions, size_t memory)
{
    spill *store = malloc(sizeof *store);
    if (!spill_check_memory(site, store != NULL)) {
        return NULL;
    }
    *store = (spill){.site = site, .lock = PTHREAD_MUTEX_INITIALIZER};
    for (size_t i = 0; i < SPILL_FILES; i++) {
        store->descriptors[i] = -1;
    }
    if (!spill_check_memory(site, vector_init(&store->last_blocks, partitions))) {
        spill_free(store);
        return NULL;
    }
    (void)vector_init(&store->memory, memory); /* without it, all goes to files */
    return store;
}

void spill_free(spill *store)
{
    if (store == NULL) {
        return;
    }
    for (size_t i = 0; i < SPILL_FILES; i++) {
        if (store->descriptors[i] >= 0) {
            (void)close(store->descriptors[i]);
        }
    }
    (void)pthread_mutex_destroy(&store->lock);
    vector_free(&store->memory);
    vector_free(&store->last_blocks);
    free(store);
}

size_t spill_most_partitions(size_t memory)
{
    return max_size(memory / SMALL_BLOCK, 2);
}

/* Makes room for a block, in memory or else in the writer's file, as the last of its partition. In
 * a file it takes `padded` bytes. */
static bool place_block(const spill_writer *writer, size_t partition, size_t padded,
                        spill_link *block, spill_link *previous)
{
    spill *store = writer->store;
    pthread_mutex_lock(&store->lock);
    const bool is_in_file = store->ends[SPILL_MEMORY] + block->size > store->memory.count;
    const unsigned file = is_in_file ? writer->file : SPILL_MEMORY;
    if (is_in_file && store->descriptors[file] < 0 && !spill_has_failed(store->site)) {
        store->descriptors[file] = open_nameless(store->site);
    }
    block->file = file;
    block->offset = store->ends[file];
    store->ends[file] += is_in_file ? padded : block->size;
    store->size += block->size;
    *previous = store->last_blocks.items[partition];
    store->last_blocks.items[partition] = *block;
    pthread_mutex_unlock(&store->lock);
    return !spill_has_failed(store->site);
}

/* From `skipped` bytes into the block. */
static void write_at(spill *store, spill_link block, size_t skipped, sufdb_bytes bytes)
{
    const uint64_t offset = block.offset + skipped;
    if (block.file == SPILL_MEMORY && bytes.length > 0) {
        memcpy(store->memory.items + offset, bytes.data, bytes.length);
        return;
    }
    for (size_t done = 0; done < bytes.length;) {
        const ssize_t written = pwrite(store->descriptors[block.file], bytes.data + done,
                                       bytes.length - done, (off_t)(offset + done));
        if (written > 0) {
            done += (size_t)written;
        } else if (written == 0 || errno != EINTR) {
            spill_fail(store->site, written == 0 ? ENOSPC : errno);
            return;
        }
    }
}

bool spill_writer_open(spill_writer *writer, spill *store, size_t memory)
{
    const size_t partitions = spill_partitions(store);
    const size_t share = min_size(max_size(memory / partitions, LEAST_BUFFER), LARGE_BLOCK);
    const size_t unit = share >= SMALL_BLOCK ? FILE_PAGE : CACHE_LINE;
    *writer = (spill_writer){.store = store, .block_size = share / unit * unit};
    /* An odd number of cache lines, so that buffers that fill evenly do not evict one another. */
    writer->buffer_size = writer->block_size | CACHE_LINE;
    pthread_mutex_lock(&store->lock);
    writer->file = store->writers++ % SPILL_FILES;
    pthread_mutex_unlock(&store->lock);
    return spill_check_memory(store->site,
                              vector_init(&writer->buffers, partitions * writer->buffer_size) &&
                                  vector_init(&writer->filled, partitions));
}

/* A buffer starts with room for the link. Large blocks go to a file in whole pages, since the
 * system would first clear a page that is written in part. */
static void flush_partition(spill_writer *writer, size_t partition)
{
    uint8_t *buffer = writer->buffers.items + partition * writer->buffer_size;
    const uint32_t size = (uint32_t)sizeof(spill_link) + writer->filled.items[partition];
    const size_t padded =
        writer->block_size >= SMALL_BLOCK ? divide_up(size, FILE_PAGE) * FILE_PAGE : size;
    spill_link block = {.size = size};
    spill_link previous;
    if (size > sizeof(spill_link) && place_block(writer, partition, padded, &block, &previous)) {
        memcpy(buffer, &previous, sizeof previous);
        write_at(writer->store, block, 0,
                 (sufdb_bytes){buffer, block.file == SPILL_MEMORY ? size : padded});
    }
    writer->filled.items[partition] = 0;
}

static void put_unbuffered(const spill_writer *writer, size_t partition, sufdb_bytes head,
                           sufdb_bytes body)
{
    spill *store = writer->store;
    spill_link block = {.size = sizeof(spill_link) + head.length + body.length};
    spill_link previous;
    if (place_block(writer, partition, block.size, &block, &previous)) {
        write_at(store, block, 0, (sufdb_bytes){(const uint8_t *)&previous, sizeof previous});
        write_at(store, block, sizeof previous, head);
        write_at(store, block, sizeof previous + head.length, body);
    }
}

void spill_put(spill_writer *writer, size_t partition, sufdb_bytes head, sufdb_bytes body)
{
    const size_t room = writer->block_size - sizeof(spill_link);
    const size_t size = head.length + body.length;
    if (size > room) {
        put_unbuffered(writer, partition, head, body);
        return;
    }
    uint32_t *filled = &writer->filled.items[partition];
    if (*filled + size > room) {
        flush_partition(writer, partition);
    }
    uint8_t *at =
        writer->buffers.items + partition * writer->buffer_size + sizeof(spill_link) + *filled;
    memcpy(at, head.data, head.length);
    if (body.length > 0) {
        memcpy(at + head.length, body.data, body.length);
    }
    *filled += (uint32_t)size;
}

void spill_writer_flush(spill_writer *writer)
{
    for (size_t partition = 0; partition < writer->filled.count; partition++) {
        flush_partition(writer, partition);
    }
}

void spill_writer_close(spill_writer *writer)
{
    spill_writer_flush(writer);
    vector_free(&writer->buffers);
    vector_free(&writer->filled);
}

/* NULL after a failure. */
static const uint8_t *read_block(const spill *store, spill_link block, byte_vector *buffer)
{
    if (block.file == SPILL_MEMORY) {
        return store->memory.items + block.offset;
    }
    if (!spill_check_memory(store->site, vector_reserve(buffer, block.size))) {
        return NULL;
    }
    for (size_t done = 0; done < block.size;) {
        const ssize_t got = pread(store->descriptors[block.file], buffer->items + done,
                                  block.size - done, (off_t)(block.offset + done));
        if (got > 0) {
            done += (size_t)got;
        } else if (got == 0 || errno != EINTR) {
            spill_fail(store->site, got == 0 ? EIO : errno);
            return NULL;
        }
    }
    return buffer->items;
}

bool spill_next_block(spill_reader *reader, sufdb_bytes *records)
{
    const spill_link block = reader->next;
    if (block.size == 0 || spill_has_failed(reader->store->site)) {
        return false;
    }
    const uint8_t *bytes = read_block(reader->store, block, reader->buffer);
    if (bytes == NULL) {
        return false;
    }
    memcpy(&reader->next, bytes, sizeof reader->next);
    *records = (sufdb_bytes){bytes + sizeof(spill_link), block.size - sizeof(spill_link)};
    return true;
}
