#include "tree/lcp.h"

#define BATCH 1024
#define LOOKAHEAD 24

static uint32_t lcp_floor(u32_array samples, uint32_t position)
{
    const uint32_t behind = position % LCP_STRIDE;
    return max_u32(u32_at(samples, position / LCP_STRIDE), behind) - behind;
}

static void prefetch_text(const text_view *text, uint64_t position)
{
    __builtin_prefetch(text->bytes + min_size(position, text->size));
    __builtin_prefetch(text->bytes + min_size(position + SIMD_HEAD - 1, text->size));
}

/* Most values are short, and one comparison without a branch settles them. Lists the others. */
static size_t compare_heads(const text_view *text, const uint32_t *previous,
                            const uint32_t *positions, size_t count, size_t readable,
                            uint32_t *values, uint16_t *unsettled)
{
    size_t unsettled_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (i + LOOKAHEAD < readable) {
            prefetch_text(text, positions[i + LOOKAHEAD]);
        }
        unsigned shared = 0;
        bool settled = false;
        if (max_u32(previous[i], positions[i]) + SIMD_HEAD < text->size) {
            const uint8_t *suffix = text->bytes + positions[i];
            shared =
                simd_match_head(text->simd, suffix, text->bytes + previous[i], text->separator);
            settled = (shared < SIMD_HEAD) & (suffix[shared % SIMD_HEAD] != text->separator);
        }
        values[i] = shared;
        unsettled[unsettled_count] = (uint16_t)i;
        unsettled_count += !settled;
    }
    return unsettled_count;
}

static void compare_tails(const text_view *text, u32_array samples, const uint32_t *previous,
                          const uint32_t *positions, const uint16_t *unsettled, size_t count,
                          uint32_t *values)
{
    for (size_t k = 0; k < count; k++) {
        const size_t ahead = unsettled[min_size(k + LOOKAHEAD, count - 1)];
        __builtin_prefetch(samples.bytes + positions[ahead] / LCP_STRIDE * sizeof(uint32_t));
        const size_t i = unsettled[k];
        values[i] = max_u32(values[i], lcp_floor(samples, positions[i]));
    }
    for (size_t k = 0; k < count; k++) {
        const size_t ahead = unsettled[min_size(k + LOOKAHEAD / 2, count - 1)];
        prefetch_text(text, (uint64_t)positions[ahead] + values[ahead]);
        prefetch_text(text, (uint64_t)previous[ahead] + values[ahead]);
        const size_t i = unsettled[k];
        /* The ceiling changes no true value, but bounds the work on a damaged file. */
        const uint32_t ceiling = lcp_ceiling(text, samples, positions[i] / LCP_STRIDE);
        values[i] = min_u32(values[i], text->size - 1 - max_u32(previous[i], positions[i]));
        values[i] += text_common_length(text, (uint64_t)previous[i] + values[i],
                                        (uint64_t)positions[i] + values[i],
                                        max_u32(ceiling, values[i]) - values[i]);
    }
}

void lcp_compute(const text_view *text, u32_array samples, const uint32_t *previous,
                 const uint32_t *positions, size_t count, uint32_t *values)
{
    uint16_t unsettled[BATCH];
    for (size_t first = 0; first < count; first += BATCH) {
        const size_t unsettled_count =
            compare_heads(text, previous + first, positions + first, min_size(BATCH, count - first),
                          count - first, values + first, unsettled);
        compare_tails(text, samples, previous + first, positions + first, unsettled,
                      unsettled_count, values + first);
    }
}
