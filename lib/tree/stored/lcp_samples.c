/* The time goes into cache misses, so the leaves pass through four stages together. Each stage
 * prefetches for the leaves ahead, settles what it can, and hands the rest to the next:
 *
 * 1. Compare the first 32 bytes, which settles most leaves without their samples.
 * 2. Compare 32 more. They are near the first, and so cheaper to fetch than a sample.
 * 3. Raise the value to the samples' lower bound. Inside a long repeat that is the upper bound too.
 * 4. Compare to the end. */
#include "tree/stored/lcp_samples.h"

#define LOOKAHEAD 64 /* leaves */

static void prefetch_text(const text_view *text, uint64_t position)
{
    __builtin_prefetch(text->bytes + min_size(position, text->size));
    __builtin_prefetch(text->bytes + min_size(position + SIMD_HEAD - 1, text->size));
}

/* Compares the next SIMD_HEAD bytes without a branch on them, and adds to `*value`. True if the
 * suffixes differ there; a byte of the separator's value is left for the last stage to judge. */
static ALWAYS_INLINE bool compare_head(const text_view *text, uint32_t a, uint32_t b,
                                       uint32_t *value)
{
    const uint32_t known = *value;
    if (UNLIKELY((uint64_t)max_u32(a, b) + known + SIMD_HEAD >= text->size)) {
        return false;
    }
    const uint8_t *suffix = text->bytes + b + known;
    const unsigned shared =
        simd_match_head(text->simd, suffix, text->bytes + a + known, text->separator);
    *value = known + shared;
    return (shared < SIMD_HEAD) & (suffix[shared % SIMD_HEAD] != text->separator);
}

/* `positions` has `readable` entries, so prefetching can run on into the next leaves. */
static void compare_all(lcp_stage *stage, size_t readable)
{
    const size_t count = stage->count;
    const text_view text = *stage->text;
    const uint32_t *previous = stage->previous;
    const uint32_t *positions = stage->positions;
    uint32_t *values = stage->values;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (i + LOOKAHEAD < readable) {
            prefetch_text(&text, positions[i + LOOKAHEAD]);
        }
        uint32_t value = 0;
        stage->unsettled[kept] = (uint16_t)i;
        kept += !compare_head(&text, previous[i], positions[i], &value);
        values[i] = value;
    }
    stage->unsettled_count = kept;
}

static void compare_further(lcp_stage *stage)
{
    const text_view text = *stage->text;
    const uint32_t *previous = stage->previous;
    const uint32_t *positions = stage->positions;
    uint32_t *values = stage->values;
    size_t kept = 0;
    for (size_t k = 0; k < stage->unsettled_count; k++) {
        const size_t ahead = stage->unsettled[min_size(k + LOOKAHEAD, stage->unsettled_count - 1)];
        __builtin_prefetch(
            text.bytes +
            min_size((size_t)positions[ahead] + values[ahead] + SIMD_HEAD - 1, text.size));
        __builtin_prefetch(
            text.bytes +
            min_size((size_t)previous[ahead] + values[ahead] + SIMD_HEAD - 1, text.size));
        const uint16_t i = stage->unsettled[k];
        stage->unsettled[kept] = i;
        kept += !compare_head(&text, previous[i], positions[i], &values[i]);
    }
    stage->unsettled_count = kept;
}

static void apply_samples(lcp_stage *stage, u32_array samples)
{
    const text_view *text = stage->text;
    const uint32_t *positions = stage->positions;
    size_t kept = 0;
    for (size_t k = 0; k < stage->unsettled_count; k++) {
        const size_t ahead = stage->unsettled[min_size(k + LOOKAHEAD, stage->unsettled_count - 1)];
        __builtin_prefetch(samples.bytes + positions[ahead] / LCP_STRIDE * sizeof(uint32_t));
        const uint16_t i = stage->unsettled[k];
        const uint32_t sample = positions[i] / LCP_STRIDE;
        const uint32_t behind = positions[i] % LCP_STRIDE;
        const uint32_t floor = max_u32(u32_at(samples, sample), behind) - behind;
        /* A damaged sample must not lead past the end of the text. */
        const uint32_t room = text->size - 1 - max_u32(stage->previous[i], positions[i]);
        stage->values[i] = min_u32(max_u32(stage->values[i], floor), room);
        stage->unsettled[kept] = i;
        kept += stage->values[i] + behind < lcp_ceiling(text, samples, sample);
    }
    stage->unsettled_count = kept;
}

static void compare_to_end(const lcp_stage *stage, u32_array samples)
{
    const text_view *text = stage->text;
    const uint32_t *previous = stage->previous;
    const uint32_t *positions = stage->positions;
    uint32_t *values = stage->values;
    for (size_t k = 0; k < stage->unsettled_count; k++) {
        const size_t ahead =
            stage->unsettled[min_size(k + LOOKAHEAD / 2, stage->unsettled_count - 1)];
        prefetch_text(text, (uint64_t)positions[ahead] + values[ahead]);
        prefetch_text(text, (uint64_t)previous[ahead] + values[ahead]);
        const size_t i = stage->unsettled[k];
        if (!compare_head(text, previous[i], positions[i], &values[i])) {
            /* The ceiling changes no true value, but bounds the work on a damaged file. */
            const uint32_t ceiling = lcp_ceiling(text, samples, positions[i] / LCP_STRIDE);
            values[i] += text_common_length(text, (uint64_t)previous[i] + values[i],
                                            (uint64_t)positions[i] + values[i],
                                            max_u32(ceiling, values[i]) - values[i]);
        }
    }
}

static void thin(const lcp_thinner *thinner, lcp_stage *stage, uint32_t compared)
{
    if (thinner != NULL) {
        thinner->thin(thinner->context, stage, compared);
    }
}

void lcp_compute(const text_view *text, u32_array samples, const uint32_t *previous,
                 const uint32_t *positions, size_t count, const lcp_thinner *thinner,
                 uint32_t *values)
{
    lcp_stage stage = {.text = text};
    for (size_t first = 0; first < count; first += LCP_STAGED_LEAVES) {
        stage.previous = previous + first;
        stage.positions = positions + first;
        stage.values = values + first;
        stage.count = min_size(LCP_STAGED_LEAVES, count - first);
        compare_all(&stage, count - first);
        thin(thinner, &stage, SIMD_HEAD);
        compare_further(&stage);
        thin(thinner, &stage, LCP_HEAD);
        apply_samples(&stage, samples);
        compare_to_end(&stage, samples);
    }
}
