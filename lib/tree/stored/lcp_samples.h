/* Computes LCP values from samples, which are stored for every 32nd text position.
 *
 * Take the values in text order. Going one position on drops the first byte of a suffix and of its
 * predecessor, so the value falls by at most one. Hence the sample before a position bounds its
 * value from below, and the sample after it from above, and a comparison of the two suffixes can
 * start at the lower bound. Over all leaves that is a bounded number of bytes for each. This is the
 * sparse array of Karkkainen, Manzini and Puglisi, "Permuted Longest-Common-Prefix Array" (CPM
 * 2009). */
#ifndef SUFDB_TREE_STORED_LCP_SAMPLES_H
#define SUFDB_TREE_STORED_LCP_SAMPLES_H

#include "tree/stored/layout.h"
#include "tree/stored/text_view.h"

/* No LCP value at the positions of sample `sample`'s stride is larger than this. */
static inline uint32_t lcp_ceiling(const text_view *text, u32_array samples, uint32_t sample)
{
    const bool is_last = sample == (text->size - 1) / LCP_STRIDE;
    return (is_last ? 0 : u32_at(samples, sample + 1)) + LCP_STRIDE;
}

/* Computes the samples from the suffix array, in linear time. `samples` starts zeroed. */
void sample_lcp(const text_view *text, const uint32_t *order, unsigned threads, uint32_t *samples);

#define LCP_STAGED_LEAVES 1024
#define LCP_HEAD (2 * SIMD_HEAD) /* bytes that are compared before any sample is read */

/* Some leaves on their way through lcp_compute. */
typedef struct {
    const text_view *text;
    const uint32_t *previous;
    const uint32_t *positions;
    uint32_t *values;
    size_t count;                          /* of those three */
    size_t unsettled_count;                /* of the leaves whose values are only lower bounds, */
    uint16_t unsettled[LCP_STAGED_LEAVES]; /* which ascend */
} lcp_stage;

/* Lets a caller take those leaves out of `unsettled` for which a lower bound will do. Every settled
 * value is below `compared`, which is at most LCP_HEAD. */
typedef struct {
    void (*thin)(const void *context, lcp_stage *stage, uint32_t compared);
    const void *context;
} lcp_thinner;

/* Sets values[i] for the suffix at positions[i], whose sorted predecessor is at previous[i].
 * `thinner` may be NULL. */
void lcp_compute(const text_view *text, u32_array samples, const uint32_t *previous,
                 const uint32_t *positions, size_t count, const lcp_thinner *thinner,
                 uint32_t *values);

#endif
