#ifndef SUFDB_BASE_RADIX_H
#define SUFDB_BASE_RADIX_H

#include "base/vector.h"

/* Sorts by the high 32 bits, keeping the order of equals, in linear time. False when memory is
 * out. */
bool radix_sort_high(u64_vector *items);

static inline uint64_t pair_of(uint32_t high, uint32_t low)
{
    return (uint64_t)high << 32 | low;
}

static inline uint32_t high_of(uint64_t pair)
{
    return (uint32_t)(pair >> 32);
}

static inline uint32_t low_of(uint64_t pair)
{
    return (uint32_t)pair;
}

#endif
