/* The sampling behind constant-time LCE queries.
 *
 * A difference cover is a set of residues, its marks, whose differences take every value modulo its
 * period. So any two positions reach marked ones after the same shift, of less than a period. An
 * LCE query compares that far, and gets the rest from the sampled suffixes alone: it is the least
 * LCP value between their ranks. See Bille, Gortz, Sach and Vildhoj, "Time-Space Trade-Offs for
 * Longest Common Extensions" (arXiv:1211.0270).
 *
 * A query also compares `overlap` bytes past the shift. So only the sampled suffixes that share
 * that much with another need a rank, and most text has few of those. To find them, each 39 samples
 * in text order have a record: a u64 with a bit for each that is ranked, then a u32 that counts the
 * ranked samples of all records before it. */
#ifndef SUFDB_TREE_STORED_COVER_H
#define SUFDB_TREE_STORED_COVER_H

#include <stdbool.h>

#include "base/bytes.h"

#define COVER_MAX_PERIOD 8192
#define COVER_UNMARKED UINT8_MAX
#define COVER_RECORD 12
#define COVER_RECORD_SLOTS 39
#define COVER_UNRANKED UINT32_MAX

typedef struct {
    unsigned period_bits;
    uint32_t marks;
    uint32_t overlap;
} cover_shape;

/* The small layout samples a third as many suffixes, and compares eight times as far. */
#define FAST_OVERLAP 64
#define FAST_COVER ((cover_shape){10, 39, FAST_OVERLAP})
#define SMALL_COVER ((cover_shape){13, 111, 512})

typedef struct difference_cover {
    cover_shape shape;
    uint32_t period;
    uint8_t mark_number[COVER_MAX_PERIOD];      /* by residue; COVER_UNMARKED for most */
    uint16_t mark_before_gap[COVER_MAX_PERIOD]; /* by distance: a mark with another that far on */
} difference_cover;

void cover_init(difference_cover *cover, cover_shape shape);

/* A slot is a sampled position's number, in text order. This counts those of whole periods. */
static inline size_t cover_slot_count(cover_shape shape, uint32_t text_size)
{
    return divide_up(text_size, (size_t)1 << shape.period_bits) * shape.marks;
}

static inline size_t cover_record_count(cover_shape shape, uint32_t text_size)
{
    return divide_up(cover_slot_count(shape, text_size), COVER_RECORD_SLOTS);
}

static inline bool cover_has(const difference_cover *cover, uint32_t position)
{
    return cover->mark_number[position & (cover->period - 1)] != COVER_UNMARKED;
}

static inline uint32_t cover_slot(const difference_cover *cover, uint32_t position)
{
    return (position >> cover->shape.period_bits) * cover->shape.marks +
           cover->mark_number[position & (cover->period - 1)];
}

/* A sample's number among the ranked ones, in text order, or COVER_UNRANKED. */
static inline uint32_t cover_ranked_number(const uint8_t *records, uint32_t slot)
{
    const uint8_t *record = records + (size_t)(slot / COVER_RECORD_SLOTS) * COVER_RECORD;
    const uint64_t marks = load_u64(record);
    const uint64_t own = UINT64_C(1) << slot % COVER_RECORD_SLOTS;
    return (marks & own) == 0 ? COVER_UNRANKED
                              : load_u32(record + sizeof marks) + count_bits(marks & (own - 1));
}

/* How far both positions must move on to be sampled ones. The subtractions may wrap around, which
 * is harmless because the period divides 2^32. */
static inline uint32_t cover_shift(const difference_cover *cover, uint32_t a, uint32_t b)
{
    const uint32_t mask = cover->period - 1;
    return (cover->mark_before_gap[(b - a) & mask] - a) & mask;
}

#endif
