/* Computes the permuted LCP array at sampled text positions, by the Phi method.
 *
 * Phi(p) is the position of the suffix that is ranked just before suffix p. The first pass notes
 * it for the sampled positions. The second goes through those in text order and compares each
 * suffix with Phi's. Moving one position on loses at most one shared byte, so each comparison
 * can start at the last value less the stride, and the pass is linear. */
#include "tree/stored/lcp_samples.h"

#include "base/parallel.h"

#define SUFFIXES_PER_THREAD 65536
#define PICK_BLOCK 4096
#define LOOKAHEAD 32

typedef struct {
    const text_view *text;
    const uint32_t *order;
    uint32_t *samples; /* first one more than the sorted predecessor's position, or 0 for none */
    unsigned shares;
} sampling;

static bool note_predecessors(void *context, size_t share, unsigned worker)
{
    (void)worker;
    const sampling *state = context;
    const uint32_t *order = state->order;
    const size_t count = state->text->size - state->text->document_count;
    const size_t end = share_start(count, share + 1, state->shares);
    size_t rank = max_size(share_start(count, share, state->shares), 1);
    /* The sampled ranks are first gathered without a branch, and only then written. */
    uint32_t picked[PICK_BLOCK] = {0};
    while (rank < end) {
        size_t picked_count = 0;
        for (const size_t stop = min_size(rank + PICK_BLOCK, end); rank < stop; rank++) {
            picked[picked_count] = (uint32_t)rank;
            picked_count += order[rank] % LCP_STRIDE == 0;
        }
        for (size_t i = 0; i < picked_count; i++) {
            state->samples[order[picked[i]] / LCP_STRIDE] = order[picked[i] - 1] + 1;
        }
    }
    return true;
}

static bool compare_with_predecessors(void *context, size_t share, unsigned worker)
{
    (void)worker;
    const sampling *state = context;
    const text_view *text = state->text;
    uint32_t *samples = state->samples;
    const size_t count = divide_up(text->size, LCP_STRIDE);
    const size_t end = share_start(count, share + 1, state->shares);
    uint32_t known = 0;
    for (size_t i = share_start(count, share, state->shares); i < end; i++) {
        const size_t ahead = samples[min_size(i + LOOKAHEAD, end - 1)];
        __builtin_prefetch(text->bytes + ahead);
        __builtin_prefetch(text->bytes + min_size(ahead + CACHE_LINE, text->size));
        if (samples[i] != 0) {
            samples[i] = known + text_common_length(text, i * LCP_STRIDE + known,
                                                    (uint64_t)samples[i] - 1 + known, UINT32_MAX);
        }
        known = max_u32(samples[i], LCP_STRIDE) - LCP_STRIDE;
    }
    return true;
}

void sample_lcp(const text_view *text, const uint32_t *order, unsigned threads, uint32_t *samples)
{
    sampling state = {text, order, NULL, min_u32(threads, text->size / SUFFIXES_PER_THREAD + 1)};
    state.samples = samples;
    (void)parallel_for(state.shares, state.shares, note_predecessors, &state);
    (void)parallel_for(state.shares, state.shares, compare_with_predecessors, &state);
}
