/* The other cases of a character, by Unicode simple case folding, from utf8proc's tables.
 *
 * Two characters are variants just if their full foldings are equal. A search needs the way back
 * from a folding to all its characters, which takes a table made by going through Unicode once. */
#ifndef SUFDB_BASE_CASEFOLD_H
#define SUFDB_BASE_CASEFOLD_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#define MAX_CASE_VARIANTS 6

typedef struct {
    uint32_t code_points[MAX_CASE_VARIANTS]; /* the character itself comes first */
    unsigned count;
} case_variants;

/* Made on first need, which ASCII never has, and safe to share among threads. Starts zeroed. */
typedef struct {
    _Atomic(struct case_table *) table;
} case_cache;

/* False when memory is out. */
bool case_variants_of(case_cache *cache, uint32_t code_point, case_variants *variants);

void case_cache_free(case_cache *cache);

/* Whether the tables are at least as new as this Unicode version, such as "14.0.0". */
bool case_tables_cover(const char *version);

#endif
