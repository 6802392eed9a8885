#include "base/radix.h"

#include "base/bytes.h"

#define DIGIT_BITS 11
#define DIGITS (1U << DIGIT_BITS)
#define PASSES 3
#define INSERTION_LIMIT 96

static void insertion_sort(uint64_t *items, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        const uint64_t item = items[i];
        size_t at = i;
        for (; at > 0 && high_of(items[at - 1]) > high_of(item); at--) {
            items[at] = items[at - 1];
        }
        items[at] = item;
    }
}

static size_t digit_of(uint64_t item, unsigned pass)
{
    return (high_of(item) >> (pass * DIGIT_BITS)) % DIGITS;
}

bool radix_sort_high(u64_vector *items)
{
    const size_t count = items->count;
    if (count <= INSERTION_LIMIT) {
        insertion_sort(items->items, count);
        return true;
    }
    u64_vector spare = {0};
    if (!vector_init(&spare, count)) {
        return false;
    }
    size_t cursors[PASSES][DIGITS] = {{0}};
    for (size_t i = 0; i < count; i++) {
        for (unsigned pass = 0; pass < PASSES; pass++) {
            cursors[pass][digit_of(items->items[i], pass)]++;
        }
    }
    for (unsigned pass = 0; pass < PASSES; pass++) {
        size_t *next = cursors[pass];
        if (next[digit_of(items->items[0], pass)] == count) {
            continue;
        }
        for (size_t digit = 0, total = 0; digit < DIGITS; digit++) {
            total += next[digit];
            next[digit] = total - next[digit];
        }
        for (size_t i = 0; i < count; i++) {
            spare.items[next[digit_of(items->items[i], pass)]++] = items->items[i];
        }
        const u64_vector sorted = spare;
        spare = *items;
        *items = sorted;
    }
    vector_free(&spare);
    return true;
}
