#include "query/duplicates/pairs.h"

#define WORD ((uint32_t)sizeof(uint64_t))

/* Some windows of a fragment, by their offsets. */
typedef struct {
    uint32_t first;
    uint32_t end;
} window_range;

static uint32_t equal_after(const uint8_t *a, const uint8_t *b, uint32_t limit)
{
    uint32_t length = 0;
    for (; limit - length >= WORD; length += WORD) {
        const uint64_t differing = load_u64(a + length) ^ load_u64(b + length);
        if (differing != 0) {
            return length + lowest_bit(differing) / 8;
        }
    }
    while (length < limit && a[length] == b[length]) {
        length++;
    }
    return length;
}

static uint32_t equal_before(const uint8_t *a, const uint8_t *b, uint32_t limit)
{
    uint32_t length = 0;
    for (; limit - length >= WORD; length += WORD) {
        const uint64_t differing = load_u64(a - length - WORD) ^ load_u64(b - length - WORD);
        if (differing != 0) {
            return length + (64 - bit_width(differing)) / 8;
        }
    }
    while (length < limit && *(a - length - 1) == *(b - length - 1)) {
        length++;
    }
    return length;
}

static uint32_t bytes_from_minimizer(const fragment *whole, uint32_t min_length)
{
    return (uint32_t)stretch_bytes(whole->windows.windows, min_length) - whole->minimizer;
}

/* The windows of `own` that `other` has too. */
static window_range shared_windows(const fragment *own, const fragment *other, uint32_t min_length)
{
    const uint8_t *a = own->windows.text + own->minimizer;
    const uint8_t *b = other->windows.text + other->minimizer;
    const uint32_t left = equal_before(a, b, min_u32(own->minimizer, other->minimizer));
    const uint32_t room =
        min_u32(bytes_from_minimizer(own, min_length), bytes_from_minimizer(other, min_length));
    const uint32_t right = left + room < min_length ? 0 : equal_after(a, b, room);
    return left + right < min_length
               ? (window_range){0, 0}
               : (window_range){own->minimizer - left, own->minimizer + right - min_length + 1};
}

static void mark_range(marker *by, const fragment *own, window_range range)
{
    if (range.first < range.end) {
        mark_windows(by, own->windows.position + range.first, range.end - range.first);
    }
}

/* Ranges that touch are joined, so that many copies make few marks. */
static void match_with_earlier(marker *by, uint32_t min_length, const fragment *own,
                               const fragment *group, size_t count)
{
    window_range open = {0, 0};
    for (size_t i = 0; i < count && open.end - open.first < own->windows.windows; i++) {
        if (group[i].windows.position >= own->windows.position) {
            continue;
        }
        const window_range shared = shared_windows(own, &group[i], min_length);
        if (shared.first == shared.end) {
            continue;
        }
        if (shared.first <= open.end && open.first <= shared.end) {
            open = (window_range){min_u32(open.first, shared.first), max_u32(open.end, shared.end)};
        } else {
            mark_range(by, own, open);
            open = shared;
        }
    }
    mark_range(by, own, open);
}

void match_pairs(marker *by, uint32_t min_length, const fragment *group, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        match_with_earlier(by, min_length, &group[i], group, count);
    }
}
