/* The two sweeps of an induction. One up `order` puts each entry's L predecessor at the front of
 * its symbol's bucket; one down puts each S predecessor at the back. An entry has SORT_FLAG while
 * its predecessor is an S that is yet to be placed. */
#ifndef SUFDB_BUILD_SORT_SWEEP_H
#define SUFDB_BUILD_SORT_SWEEP_H

#include "build/sort/level.h"

#define UNFILLED UINT32_MAX /* in a slot that a sweep has yet to fill */

typedef enum {
    SWEEP_UP,
    SWEEP_DOWN
} direction;

/* `own` is the symbol at `position`. */
static ALWAYS_INLINE uint32_t sweep_entry(const sort_level *level, bool top, direction way,
                                          uint32_t position, uint32_t own)
{
    if (UNLIKELY(position == 0)) {
        return 0;
    }
    const uint32_t before = level_symbol(level, top, position - 1);
    return position | (uint32_t)(way == SWEEP_UP ? before < own : before <= own) << 31;
}

/* `cursors` say where each bucket is being filled. False when memory is out. */
bool level_sweep(const sort_level *level, direction way, uint32_t *cursors);

#endif
