/* Divides the memory budget among the parts of the search, and chooses the lengths that it cuts
 * by. Every size here bears only on time and memory, and never on the answer, so the tests draw
 * them at random. */
#include "query/duplicates/plan.h"

#define MEBIBYTE ((uint64_t)1 << 20)
#define RESERVE \
    (24 * MEBIBYTE)       /* for the program, and the huge pages that any look at the index maps */
#define SELECTIVE_KMER 16 /* bytes; shorter ones recur by chance in a genome */

/* A worker must hold a few of the longest fragments, and maps whole huge pages of the index. */
static uint64_t least_worker_memory(uint32_t min_length)
{
    return max_size(6 * MEBIBYTE, (uint64_t)min_length * 32);
}

uint64_t plan_least_memory(uint32_t min_length)
{
    return RESERVE + 4 * least_worker_memory(min_length);
}

/* A longer k-mer is rarer, so fewer fragments pass the filter. A shorter one is the least of more
 * windows, so there are fewer fragments to begin with. */
static uint32_t kmer_length_for(uint32_t min_length)
{
    return max_u32(min_length / 5 * 2, min_u32(min_length - min_length / 3, SELECTIVE_KMER));
}

static uint32_t scaled_length(uint32_t min_length, unsigned factor, uint32_t least)
{
    return (uint32_t)min_size(max_size((uint64_t)min_length * factor, least), INT32_MAX);
}

/* Beyond the reserve, a quarter goes to the workers, a quarter to fragments, an eighth to the
 * filter and an eighth to the marks. The rest is for the mapped pages of the index. */
duplicate_plan plan_duplicates(uint32_t min_length, uint64_t budget, unsigned threads)
{
    const uint64_t memory = budget - RESERVE;
    const uint64_t workers = min_size(threads, memory / 4 / least_worker_memory(min_length));
    const uint64_t task = divide_up(max_size(MEBIBYTE, (uint64_t)min_length * 8), 64) * 64;
    return (duplicate_plan){.min_length = min_length,
                            .kmer_length = kmer_length_for(min_length),
                            .chunk_least = 256,
                            .chunk_spacing = scaled_length(min_length, 2, 512),
                            .fragment_limit = scaled_length(min_length, 4, 4096),
                            .paired_limit = 32,
                            .hash_bits = 64,
                            .threads = (unsigned)workers,
                            .task_positions = task,
                            .zone_positions = memory / task * task,
                            .partition_bytes = MEBIBYTE,
                            .release_bytes = memory / 16,
                            .resident_bytes = memory / 4,
                            .filter_memory = memory / 8,
                            .worker_memory = memory / 4 / workers,
                            .unspilled_memory = memory / 4};
}
