/* The sizes that one search for duplicates works with. Only `min_length` bears on the answer. */
#ifndef SUFDB_QUERY_DUPLICATES_PLAN_H
#define SUFDB_QUERY_DUPLICATES_PLAN_H

#include <stdlib.h>

#include "base/bytes.h"

typedef struct {
    uint32_t min_length;
    uint32_t kmer_length;    /* from 1 to `min_length` */
    uint32_t chunk_least;    /* windows before a chunk may end; not 0 */
    uint32_t chunk_spacing;  /* the mean number of further windows; not 0 */
    uint32_t fragment_limit; /* windows after which any fragment ends at the next chance */
    uint32_t paired_limit;   /* fragments of one key that are still compared pair by pair */
    unsigned hash_bits;      /* 64; tests lower it to make hashes collide */
    unsigned threads;        /* not 0 */
    uint64_t task_positions; /* what a thread scans at a time; a multiple of 64 */
    uint64_t zone_positions; /* whose marks are in memory at a time; a multiple of that */
    uint64_t
        partition_bytes;     /* aimed at, so that a partition is matched in the processor's cache */
    uint64_t release_bytes;  /* of the index that are read before its pages are released */
    uint64_t resident_bytes; /* of the index that may stay mapped instead, if that is all */
    size_t filter_memory;    /* at most */
    size_t worker_memory;    /* for each thread */
    size_t unspilled_memory; /* for the fragments that need not go to a file */
} duplicate_plan;

/* The smallest budget that a plan for `min_length` can keep to. */
uint64_t plan_least_memory(uint32_t min_length);

/* Divides `budget`, which is at least that, and uses fewer threads if it does not go round. */
duplicate_plan plan_duplicates(uint32_t min_length, uint64_t budget, unsigned threads);

/* Zeroed state for each thread, of a type that is aligned to a cache line, to be freed with `free`.
 * NULL when memory is out. */
static inline void *workers_new(unsigned threads, size_t size)
{
    void *workers = aligned_alloc(CACHE_LINE, threads * size);
    return workers != NULL ? memset(workers, 0, threads * size) : NULL;
}

#endif
