/* A difference cover: 39 of every 1024 positions, so chosen that any two positions reach sampled
 * ones after the same shift, of less than 1024. Ranks of the sampled suffixes alone then answer a
 * longest common extension of any length. */
#ifndef SUFDB_TREE_COVER_H
#define SUFDB_TREE_COVER_H

#include <stdbool.h>

#include "base/bytes.h"

#define COVER_PERIOD 1024
#define COVER_MARKS 39
#define COVER_UNMARKED UINT8_MAX

typedef struct {
    uint8_t mark_number[COVER_PERIOD];
    uint16_t mark_before_gap[COVER_PERIOD]; /* a mark that has another this far after it */
} difference_cover;

void cover_init(difference_cover *cover);

static inline size_t cover_slots(uint32_t text_size)
{
    return divide_up(text_size, COVER_PERIOD) * COVER_MARKS;
}

static inline bool cover_has(const difference_cover *cover, uint32_t position)
{
    return cover->mark_number[position % COVER_PERIOD] != COVER_UNMARKED;
}

/* A sampled position's number, in text order. */
static inline uint32_t cover_slot(const difference_cover *cover, uint32_t position)
{
    return position / COVER_PERIOD * COVER_MARKS + cover->mark_number[position % COVER_PERIOD];
}

static inline uint32_t cover_shift(const difference_cover *cover, uint32_t a, uint32_t b)
{
    return (cover->mark_before_gap[(b - a) % COVER_PERIOD] - a) % COVER_PERIOD;
}

#endif
