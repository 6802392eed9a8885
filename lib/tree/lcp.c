/* Values are computed from the samples that tree/stored/lcp_samples.h describes. A sample also
 * bounds the values of the LCP_STRIDE positions before it from above. So a reader with a minimum
 * keeps a bit for each such stride of the text, small enough to stay in the cache, and computes
 * values only for the leaves whose positions lie in a marked stride.
 *
 * A small segment has no samples until it is unpacked. Until then each value is an LCE query. */
#include "tree/lcp.h"

#include <stdlib.h>

#include "base/bitmap.h"
#include "base/parallel.h"
#include "tree/leaves.h"
#include "tree/small/segment.h"
#include "tree/stored/lcp_samples.h"
#include "tree/text.h"

#define TASK_STRIDES ((uint32_t)1 << 17) /* whole words of the bitmap, so tasks share none */

struct lcp_reader {
    const segment *seg;
    const text_view *text; /* NULL if there are no samples */
    u32_array samples;
    uint32_t min_lcp;
    u64_vector may_reach; /* a bit for each stride; empty if `min_lcp` is 0 */
};

static uint32_t stride_count(const segment *seg)
{
    return (uint32_t)divide_up(seg->text.size, LCP_STRIDE);
}

static lcp_reader reader_of(const segment *seg)
{
    if (seg->small == NULL) {
        return (lcp_reader){seg, &seg->text, .samples = segment_array(seg, ARRAY_LCP_SAMPLES)};
    }
    const unpacked_segment *unpacked = segment_unpacked(seg);
    return unpacked != NULL ? (lcp_reader){seg, &unpacked->text, .samples = unpacked->lcp_samples}
                            : (lcp_reader){.seg = seg};
}

static bool mark_strides(void *context, size_t task, unsigned worker)
{
    (void)worker;
    const lcp_reader *reader = context;
    const segment *seg = reader->seg;
    const size_t end = min_size((task + 1) * TASK_STRIDES, stride_count(seg));
    for (uint32_t stride = (uint32_t)task * TASK_STRIDES; stride < end; stride++) {
        const uint64_t may_reach =
            lcp_ceiling(reader->text, reader->samples, stride) >= reader->min_lcp;
        reader->may_reach.items[stride / 64] |= may_reach << (stride % 64);
    }
    return true;
}

lcp_reader *lcp_reader_open(const segment *seg, uint32_t min_lcp, unsigned threads)
{
    lcp_reader *reader = malloc(sizeof *reader);
    if (reader == NULL) {
        return NULL;
    }
    *reader = reader_of(seg);
    if (min_lcp == 0 || reader->text == NULL) {
        return reader;
    }
    reader->min_lcp = min_lcp;
    if (!vector_init(&reader->may_reach, bitmap_words(stride_count(seg)))) {
        free(reader);
        return NULL;
    }
    (void)parallel_for(threads, divide_up(stride_count(seg), TASK_STRIDES), mark_strides, reader);
    return reader;
}

void lcp_reader_close(lcp_reader *reader)
{
    if (reader != NULL) {
        vector_free(&reader->may_reach);
        free(reader);
    }
}

void lcp_reader_exclude(lcp_reader *reader, text_range positions)
{
    const size_t end =
        reader->min_lcp > 0 ? min_u32(positions.end, reader->seg->text.size) / LCP_STRIDE : 0;
    for (size_t stride = divide_up(positions.start, LCP_STRIDE); stride < end; stride++) {
        reader->may_reach.items[stride / 64] &= ~(UINT64_C(1) << (stride % 64));
    }
}

/* `count` is not 0, here and below. */
static void list_all(const segment *seg, uint32_t first, uint32_t count, lcp_batch *batch)
{
    segment_read_leaves(seg, first, count, batch->positions);
    batch->previous[0] = segment_leaf(seg, max_u32(first, 1) - 1);
    memcpy(batch->previous + 1, batch->positions, (count - 1) * sizeof *batch->positions);
    for (uint32_t i = 0; i < count; i++) {
        batch->ranks[i] = first + i;
    }
    batch->count = count;
}

static void list_marked(const lcp_reader *reader, uint32_t first, uint32_t count, lcp_batch *batch)
{
    const uint64_t *may_reach = reader->may_reach.items;
    uint32_t leaves[LCP_BATCH + 1]; /* from the one before `first` */
    leaves[0] = segment_leaf(reader->seg, max_u32(first, 1) - 1);
    segment_read_leaves(reader->seg, first, count, leaves + 1);
    size_t listed = 0;
    for (uint32_t i = 0; i < count; i++) { /* without a branch, which would be unpredictable */
        batch->ranks[listed] = i;
        listed += bitmap_get(may_reach, leaves[i + 1] / LCP_STRIDE);
    }
    for (size_t k = 0; k < listed; k++) {
        const uint32_t *neighbours = leaves + batch->ranks[k];
        batch->previous[k] = neighbours[0];
        batch->positions[k] = neighbours[1];
        batch->ranks[k] += first;
    }
    batch->count = (uint32_t)listed;
}

void lcp_read(const lcp_reader *reader, uint32_t first, uint32_t count, lcp_batch *batch)
{
    const segment *seg = reader->seg;
    batch->count = 0;
    if (count > 0 && reader->min_lcp == 0) {
        list_all(seg, first, count, batch);
    } else if (count > 0) {
        list_marked(reader, first, count, batch);
    }
    const uint32_t from = batch->count > 0 && batch->ranks[0] == 0; /* it has no leaf before it */
    batch->values[0] = 0;
    const lcp_reader now = reader_of(seg); /* it may have been unpacked since the reader opened */
    for (uint32_t i = from; now.text == NULL && i < batch->count; i++) {
        batch->values[i] = segment_lce(seg, batch->previous[i], batch->positions[i], UINT32_MAX);
    }
    if (now.text != NULL && from < batch->count) {
        lcp_compute(now.text, now.samples, batch->previous + from, batch->positions + from,
                    batch->count - from, NULL, batch->values + from);
    }
}

uint32_t lcp_greatest_known(const segment *seg, lcp_correction *correct, const void *context)
{
    const lcp_reader reader = reader_of(seg);
    const u32_array samples = reader.samples;
    const uint32_t count = reader.text != NULL ? stride_count(seg) : 0;
    uint32_t greatest = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (u32_at(samples, i) > greatest) {
            greatest = max_u32(greatest, correct(context, i * LCP_STRIDE, u32_at(samples, i)));
        }
    }
    return greatest;
}
