/* A byte for each leaf that lets a search pass over most of a bucket without reading the text.
 *
 * It hashes what follows the byte that leads into the leaf's bucket: its low half the next three
 * bytes, its high half the next seven. A pattern that goes on so far can match only the leaves
 * whose hint agrees. The bytes are the text's own, across a document's end too, and zeros after the
 * last. */
#ifndef SUFDB_TREE_HINTS_H
#define SUFDB_TREE_HINTS_H

#include "base/bytes.h"
#include "base/simd.h"

#define HINT_SHORT 3
#define HINT_LONG 7
#define HINT_OVERHANG \
    8 /* zeros after a piece; with its checksum, a vector can be read from any hint */

/* `following` has the bytes in little-endian order. */
static inline uint8_t hint_of(uint64_t following)
{
    const uint64_t multiplier = 0x9E3779B97F4A7C15U;
    const uint64_t short_hash = (following & ((UINT64_C(1) << 8 * HINT_SHORT) - 1)) * multiplier;
    const uint64_t long_hash = (following & ((UINT64_C(1) << 8 * HINT_LONG) - 1)) * multiplier;
    return (uint8_t)(short_hash >> 60 | long_hash >> 60 << 4);
}

/* The bits of a hint that so many bytes settle. */
static inline uint8_t hint_mask(size_t known)
{
    return known >= HINT_LONG ? 0xFF : known >= HINT_SHORT ? 0x0F : 0;
}

/* Up to 8 bytes from `offset` on, and zeros for those that `size` lacks. */
static inline uint64_t load_following(const uint8_t *bytes, size_t size, size_t offset)
{
    if (offset >= size) {
        return 0;
    }
    if (size >= 8) {
        const size_t from = min_size(offset, size - 8);
        return load_u64(bytes + from) >> 8 * (offset - from);
    }
    uint64_t following = 0;
    for (size_t at = size; at > offset; at--) {
        following = following << 8 | bytes[at - 1];
    }
    return following;
}

/* A bit for each of `count` hints, at most 64, that agrees with `wanted` under `mask`. */
static inline uint64_t hints_agreeing(simd_level simd, const uint8_t *hints, unsigned count,
                                      uint8_t wanted, uint8_t mask)
{
    uint64_t agreeing = 0;
    unsigned at = 0;
#if defined(__x86_64__)
    for (; simd != SIMD_PORTABLE && at < count; at += 16) {
        const __m128i masked = _mm_and_si128(sse2_load(hints + at), _mm_set1_epi8((char)mask));
        const __m128i equal = _mm_cmpeq_epi8(masked, _mm_set1_epi8((char)(wanted & mask)));
        agreeing |= (uint64_t)_mm_movemask_epi8(equal) << at;
    }
#endif
    (void)simd;
    for (; at < count; at++) {
        agreeing |= (uint64_t)(((hints[at] ^ wanted) & mask) == 0) << at;
    }
    return count < 64 ? agreeing & ((UINT64_C(1) << count) - 1) : agreeing;
}

#endif
