/* Results that arrive in no order, of which only the first `limit` are wanted, are sorted and cut
 * down to that many whenever they have doubled. So the memory is in proportion to the limit. */
#ifndef SUFDB_QUERY_SHARED_LIMIT_H
#define SUFDB_QUERY_SHARED_LIMIT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define TRIM_SLACK 4096 /* fewer results are not worth cutting down */

/* A limit of 0 is none. */
static inline bool is_worth_trimming(size_t count, uint64_t limit)
{
    return limit > 0 && count / 2 >= limit && count >= TRIM_SLACK;
}

#endif
