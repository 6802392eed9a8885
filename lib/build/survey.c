#include "build/survey.h"

#include "tree/lcp.h"
#include "tree/leaves.h"

#define STRETCH 2048 /* leaves at a time, so that the text just compared is still cached */

/* The LCP values of ranks first - margin up to end + margin; 0 for ranks that have none. */
static void compute_lcp(const survey_input *input, uint32_t first, uint32_t end, uint32_t margin,
                        uint32_t *values)
{
    const uint32_t from = max_u32(first, margin + 1) - margin;
    const uint32_t to = max_u32(min_u32(end + margin, layout_leaf_count(input->header)), from);
    const size_t before = from + margin - first;
    memset(values, 0, before * sizeof *values);
    lcp_compute(input->text, input->lcp_samples, input->order + from - 1, input->order + from,
                to - from, values + before);
    memset(values + before + (to - from), 0, (end + margin - to) * sizeof *values);
}

typedef void fold_function(simd_level level, uint32_t *values, size_t count, size_t distance);

/* Makes each of the first count - width + 1 values the fold of the `width` from it on. */
static void fold_windows(simd_level simd, fold_function *fold, uint32_t *values, size_t count,
                         size_t width)
{
    for (size_t done = 1; done < width;) {
        const size_t distance = min_size(done, width - done);
        done += distance;
        fold(simd, values, count - done + 1, distance);
    }
}

/* A gap lies in a node of over K leaves just if it is among K gaps in a row, none shallower. So the
 * depth of the deepest stored node over it is the largest of the minima of the windows of K that
 * hold it. That can be had without a branch. `window` gets it for `count` gaps. */
static void find_stored_depths(const survey_input *input, size_t count, piece_survey *survey)
{
    const size_t bucket = input->header->bucket;
    uint32_t *window = survey->window.items;
    memcpy(window, survey->lcp.items, (count + 2 * (bucket - 1)) * sizeof *window);
    fold_windows(input->text->simd, simd_fold_min, window, count + 2 * (bucket - 1), bucket);
    fold_windows(input->text->simd, simd_fold_max, window, count + bucket - 1, bucket);
}

/* A leaf's bucket hangs from the deeper of the stored nodes over the gaps on its two sides. */
static void write_blocks(const survey_input *input, uint32_t first, uint32_t count,
                         piece_survey *survey)
{
    const uint8_t *bytes = input->text->bytes;
    const size_t size = input->text->size;
    const unsigned leaf_bits = layout_leaf_bits(input->header);
    const uint32_t *order = input->order + first;
    const uint32_t *depths = survey->window.items;
    for (uint32_t start = 0; start < count; start += BLOCK_LEAVES) {
        uint32_t positions[BLOCK_LEAVES] = {0};
        uint64_t hints = 0;
        for (uint32_t i = start; i < min_u32(start + BLOCK_LEAVES, count); i++) {
            const uint32_t ahead = min_u32(i + BLOCK_LEAVES, count - 1);
            __builtin_prefetch(bytes +
                               min_size((size_t)order[ahead] + depths[ahead] + HINT_SHORT, size));
            const size_t in_bucket = (size_t)order[i] + max_u32(depths[i], depths[i + 1]) + 1;
            hints |= hint_of(load_following(bytes, size, in_bucket)) << (i - start);
            positions[i - start] = order[i];
        }
        leaf_block_write(survey->blocks.items + survey->blocks.count, leaf_bits, hints, positions);
        survey->blocks.count += leaf_block_size(leaf_bits);
    }
}

/* Only the gaps of stored nodes go on to the stack pass: about a tenth. Uses `window` up. */
static bool find_gaps(const survey_input *input, uint32_t first, uint32_t count,
                      piece_survey *survey)
{
    const text_view *text = input->text;
    const uint32_t *lcp = survey->lcp.items + input->header->bucket - 1;
    uint32_t *window = survey->window.items;
    size_t kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        const bool is_stored = window[i] == lcp[i];
        window[kept] = i;
        kept += is_stored;
    }
    if (!vector_reserve(&survey->gaps, kept)) {
        return false;
    }
    for (size_t k = 0; k < kept; k++) {
        const uint32_t rank = first + window[k];
        const uint32_t depth = lcp[window[k]];
        const uint32_t position = input->order[rank];
        leaf_gap gap = {rank, depth, position, SYMBOL_END, text_symbol(text, position + depth)};
        if (rank > 0) {
            gap.left = text_symbol(text, input->order[rank - 1] + depth);
        }
        survey->gaps.items[survey->gaps.count++] = gap;
    }
    return true;
}

static bool find_covered(const survey_input *input, uint32_t first, uint32_t count,
                         piece_survey *survey)
{
    if (!vector_reserve(&survey->covered, count)) {
        return false;
    }
    const uint32_t *lcp = survey->lcp.items + input->header->bucket - 1;
    covered_leaf *const start = survey->covered.items + survey->covered.count;
    covered_leaf *next = start;
    uint32_t least = survey->trailing_lcp;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t position = input->order[first + i];
        const uint32_t is_covered = cover_has(input->cover, position);
        least = min_u32(least, lcp[i]);
        *next = (covered_leaf){position, least};
        next += is_covered;
        least |= -is_covered;
    }
    for (covered_leaf *leaf = start; leaf < next; leaf++) {
        leaf->slot = cover_slot(input->cover, leaf->slot);
    }
    survey->covered.count += (size_t)(next - start);
    survey->trailing_lcp = least;
    return true;
}

bool survey_piece(const survey_input *input, uint32_t piece, piece_survey *survey)
{
    const segment_header *header = input->header;
    const uint32_t start = piece << header->piece_shift;
    const uint32_t end = min_u32(start + (1U << header->piece_shift), layout_leaf_count(header));
    const uint32_t margin = header->bucket - 1;
    const uint32_t stretch = max_u32(STRETCH, BLOCK_LEAVES * margin); /* whole blocks */
    survey->blocks.count = 0;
    survey->gaps.count = 0;
    survey->covered.count = 0;
    survey->trailing_lcp = UINT32_MAX;
    const size_t scratch = min_u32(stretch, end - start) + 1 + 2 * (size_t)margin;
    if (!vector_reserve(&survey->blocks,
                        layout_piece_size(header, ARRAY_LEAVES, piece) + sizeof(uint64_t)) ||
        !vector_reserve(&survey->lcp, scratch) || !vector_reserve(&survey->window, scratch)) {
        return false;
    }
    for (uint32_t first = start; first < end; first += stretch) {
        const uint32_t count = min_u32(stretch, end - first);
        compute_lcp(input, first, first + count + 1, margin, survey->lcp.items);
        find_stored_depths(input, (size_t)count + 1, survey);
        write_blocks(input, first, count, survey);
        if (!find_gaps(input, first, count, survey) || !find_covered(input, first, count, survey)) {
            return false;
        }
    }
    return true;
}

void survey_free(piece_survey *survey)
{
    vector_free(&survey->blocks);
    vector_free(&survey->gaps);
    vector_free(&survey->covered);
    vector_free(&survey->lcp);
    vector_free(&survey->window);
}
