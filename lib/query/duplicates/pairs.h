/* Finding the equal windows among a few fragments of one key, by comparing each pair.
 *
 * Equal windows have their minimizers at the same offset. So two fragments can share windows in
 * only one alignment, that of their minimizers, and two comparisons outward from there find all of
 * them. That is quadratic in the fragments, but does no work for each window. */
#ifndef SUFDB_QUERY_DUPLICATES_PAIRS_H
#define SUFDB_QUERY_DUPLICATES_PAIRS_H

#include "query/duplicates/fragments.h"

/* Marks each window that equals one of an earlier fragment. The group may be in any order, and none
 * of it may have a MOVING_MINIMIZER. */
void match_pairs(marker *by, uint32_t min_length, const fragment *group, size_t count);

#endif
