#include "base/simd.h"

#include <stdbool.h>
#include <stdlib.h>

#include "base/extensions.h"
#include "base/wide.h"

#if !defined(__x86_64__)
#define RUNS_WIDE true
#elif !defined(WITHOUT_CPU_FEATURE_ACTIVE)
/* Reuses what the C library learnt at start-up: asking again is slow in a virtual machine. */
#include <sys/platform/x86.h>
#define RUNS_WIDE CPU_FEATURE_ACTIVE(AVX2)
#else
#define RUNS_WIDE __builtin_cpu_supports("avx2")
#endif

#ifdef HAS_LANES
/* Each of these does the whole vectors of its job and returns how far it came. */

WIDE static size_t wide_match_length(const uint8_t *a, const uint8_t *b, size_t limit, uint8_t stop)
{
    const wide_lanes stops = wide_repeat(stop);
    size_t at = 0;
    for (; at + 32 <= limit; at += 32) {
        const wide_lanes left = wide_load(a + at);
        const uint32_t ending =
            ~wide_mask(wide_without(wide_equal(left, wide_load(b + at)), wide_equal(left, stops)));
        if (ending != 0) {
            return at + lowest_bit(ending);
        }
    }
    return at;
}

WIDE static size_t wide_count_byte(const uint8_t *bytes, size_t size, uint8_t wanted, size_t *count)
{
    const wide_lanes pattern = wide_repeat(wanted);
    size_t found = 0;
    size_t at = 0;
    for (; at + 32 <= size; at += 32) {
        found += (size_t)__builtin_popcount(wide_mask(wide_equal(wide_load(bytes + at), pattern)));
    }
    *count = found;
    return at;
}

WIDE static size_t wide_fold(uint32_t *values, size_t count, size_t distance, bool larger)
{
    size_t at = 0;
    for (; at + 8 <= count; at += 8) {
        wide_store(values + at, wide_extreme_u32(wide_load(values + at),
                                                 wide_load(values + at + distance), larger));
    }
    return at;
}
#endif

simd_level simd_detect(void)
{
#ifdef HAS_LANES
    const char *cap = getenv("SUFDB_SIMD");
    if (cap == NULL || strcmp(cap, "portable") != 0) {
        return RUNS_WIDE && (cap == NULL || strcmp(cap, "sse2") != 0) ? SIMD_WIDE : SIMD_NARROW;
    }
#endif
    return SIMD_PORTABLE;
}

size_t simd_match_length(simd_level level, const uint8_t *a, const uint8_t *b, size_t limit,
                         uint8_t stop)
{
    size_t at = 0;
#ifdef HAS_LANES
    if (level == SIMD_WIDE && limit >= 32) {
        at = wide_match_length(a, b, limit, stop);
        if (at + 32 <= limit) {
            return at;
        }
    }
#endif
    (void)level;
    for (; at + 8 <= limit; at += 8) {
        const uint64_t left = load_u64(a + at);
        const uint64_t ending = (left ^ load_u64(b + at)) | mark_first_byte(left, stop);
        if (ending != 0) {
            return at + lowest_bit(ending) / 8;
        }
    }
    while (at < limit && a[at] == b[at] && a[at] != stop) {
        at++;
    }
    return at;
}

size_t simd_count_byte(simd_level level, const uint8_t *bytes, size_t size, uint8_t wanted)
{
    size_t count = 0;
    size_t at = 0;
#ifdef HAS_LANES
    if (level == SIMD_WIDE) {
        at = wide_count_byte(bytes, size, wanted, &count);
    }
#endif
    (void)level;
    for (; at < size; at++) {
        count += bytes[at] == wanted;
    }
    return count;
}

void count_byte_values(const uint8_t *bytes, size_t size, uint32_t counts[BYTE_VALUES])
{
    /* Four tables, so that a run of one byte does not wait on one counter. */
    uint32_t lanes[4][BYTE_VALUES] = {{0}};
    size_t at = 0;
    for (; at + 8 <= size; at += 8) {
        const uint64_t word = load_u64(bytes + at);
#pragma GCC unroll 8
        for (unsigned i = 0; i < 8; i++) {
            lanes[i % 4][word >> 8 * i & UINT8_MAX]++;
        }
    }
    for (; at < size; at++) {
        lanes[0][bytes[at]]++;
    }
    for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
        counts[byte] = lanes[0][byte] + lanes[1][byte] + lanes[2][byte] + lanes[3][byte];
    }
}

static ALWAYS_INLINE void fold(simd_level level, uint32_t *values, size_t count, size_t distance,
                               bool larger)
{
    size_t at = 0;
#ifdef HAS_LANES
    if (level == SIMD_WIDE) {
        at = wide_fold(values, count, distance, larger);
    }
#endif
    (void)level;
    for (; at < count; at++) {
        const uint32_t far = values[at + distance];
        values[at] = larger ? max_u32(values[at], far) : min_u32(values[at], far);
    }
}

void simd_fold_min(simd_level level, uint32_t *values, size_t count, size_t distance)
{
    fold(level, values, count, distance, false);
}

void simd_fold_max(simd_level level, uint32_t *values, size_t count, size_t distance)
{
    fold(level, values, count, distance, true);
}
