#include "base/simd.h"

#include <stdbool.h>
#include <stdlib.h>

#include "base/avx2.h"

#if defined(__x86_64__)

#if __has_include(<sys/platform/x86.h>)
/* Reuses what the C library learnt at start-up: asking again is slow in a virtual machine. */
#include <sys/platform/x86.h>
#define HAS_AVX2 CPU_FEATURE_ACTIVE(AVX2)
#else
#define HAS_AVX2 __builtin_cpu_supports("avx2")
#endif

/* Each of these does the whole vectors of its job and returns how far it came. */

AVX2 static size_t avx2_match_length(const uint8_t *a, const uint8_t *b, size_t limit, uint8_t stop)
{
    const __m256i stops = _mm256_set1_epi8((char)stop);
    size_t at = 0;
    for (; at + 32 <= limit; at += 32) {
        const __m256i left = avx2_load(a + at);
        const uint32_t ending = ~(uint32_t)_mm256_movemask_epi8(_mm256_andnot_si256(
            _mm256_cmpeq_epi8(left, stops), _mm256_cmpeq_epi8(left, avx2_load(b + at))));
        if (ending != 0) {
            return at + lowest_bit(ending);
        }
    }
    return at;
}

AVX2 static size_t avx2_count_byte(const uint8_t *bytes, size_t size, uint8_t wanted, size_t *count)
{
    const __m256i pattern = _mm256_set1_epi8((char)wanted);
    size_t found = 0;
    size_t at = 0;
    for (; at + 32 <= size; at += 32) {
        const int equal = _mm256_movemask_epi8(_mm256_cmpeq_epi8(avx2_load(bytes + at), pattern));
        found += (size_t)__builtin_popcount((unsigned)equal);
    }
    *count = found;
    return at;
}

AVX2 static size_t avx2_fold(uint32_t *values, size_t count, size_t distance, bool larger)
{
    size_t at = 0;
    for (; at + 8 <= count; at += 8) {
        const __m256i near = avx2_load(values + at);
        const __m256i far = avx2_load(values + at + distance);
        _mm256_storeu_si256((__m256i_u *)(values + at),
                            larger ? _mm256_max_epu32(near, far) : _mm256_min_epu32(near, far));
    }
    return at;
}
#endif

simd_level simd_detect(void)
{
#if defined(__x86_64__)
    const char *cap = getenv("SUFDB_SIMD");
    if (cap == NULL || strcmp(cap, "portable") != 0) {
        return HAS_AVX2 && (cap == NULL || strcmp(cap, "sse2") != 0) ? SIMD_AVX2 : SIMD_SSE2;
    }
#endif
    return SIMD_PORTABLE;
}

size_t simd_match_length(simd_level level, const uint8_t *a, const uint8_t *b, size_t limit,
                         uint8_t stop)
{
    size_t at = 0;
#if defined(__x86_64__)
    if (level == SIMD_AVX2 && limit >= 32) {
        at = avx2_match_length(a, b, limit, stop);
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
#if defined(__x86_64__)
    if (level == SIMD_AVX2) {
        at = avx2_count_byte(bytes, size, wanted, &count);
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
    for (size_t i = 0; i < size; i++) {
        lanes[i % 4][bytes[i]]++;
    }
    for (size_t byte = 0; byte < BYTE_VALUES; byte++) {
        counts[byte] = lanes[0][byte] + lanes[1][byte] + lanes[2][byte] + lanes[3][byte];
    }
}

static ALWAYS_INLINE void fold(simd_level level, uint32_t *values, size_t count, size_t distance,
                               bool larger)
{
    size_t at = 0;
#if defined(__x86_64__)
    if (level == SIMD_AVX2) {
        at = avx2_fold(values, count, distance, larger);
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
