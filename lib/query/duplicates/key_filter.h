/* Which keys were met once, and which twice: two Bloom filters that share each 64-bit word.
 *
 * A key has three bits in the low half of one word, and the same three in the high half. As one
 * atomic operation both tests and sets the low ones, two threads cannot both think that they met a
 * key first. So the filter may overstate how often a key was met, and never understates it. */
#ifndef SUFDB_QUERY_DUPLICATES_KEY_FILTER_H
#define SUFDB_QUERY_DUPLICATES_KEY_FILTER_H

#include "base/vector.h"

#define FILTER_KEYS_PER_WORD 3

typedef struct {
    u64_vector words; /* at most 2^32 */
} key_filter;

/* How many words suit so many keys, within `memory` bytes. */
static inline size_t filter_words_for(uint64_t keys, size_t memory)
{
    const size_t most = min_size(memory / sizeof(uint64_t), UINT32_MAX);
    return max_size(min_size(keys / FILTER_KEYS_PER_WORD, most), 1);
}

static inline uint64_t *filter_word(const key_filter *filter, uint64_t key)
{
    return &filter->words.items[(key >> 32) * filter->words.count >> 32];
}

static inline uint64_t filter_bits(uint64_t key, unsigned times)
{
    const uint32_t bits = 1U << (key % 32) | 1U << (key / 32 % 32) | 1U << (key / 1024 % 32);
    return (uint64_t)bits << (32 * (times - 1));
}

/* Whether the key may have been met at least `times` times, which is 1 or 2. */
static inline bool filter_has(const key_filter *filter, uint64_t key, unsigned times)
{
    const uint64_t bits = filter_bits(key, times);
    return (__atomic_load_n(filter_word(filter, key), __ATOMIC_RELAXED) & bits) == bits;
}

static inline void filter_add(key_filter *filter, uint64_t key)
{
    uint64_t *word = filter_word(filter, key);
    const uint64_t once = filter_bits(key, 1);
    if (filter_has(filter, key, 1) ||
        (__atomic_fetch_or(word, once, __ATOMIC_RELAXED) & once) == once) {
        if (!filter_has(filter, key, 2)) {
            (void)__atomic_fetch_or(word, filter_bits(key, 2), __ATOMIC_RELAXED);
        }
    }
}

/* The same for a filter that only this thread uses, without a branch. */
static inline void filter_add_alone(key_filter *filter, uint64_t key)
{
    uint64_t *word = filter_word(filter, key);
    const uint64_t once = filter_bits(key, 1);
    *word |= (*word & once) == once ? filter_bits(key, 2) : once;
}

#endif
