/* Finding the equal windows among the fragments of one key, with a hash table of windows.
 *
 * The windows are taken in the order of their positions. One that equals a window in the table is
 * marked, and so is each following window for as long as the bytes after the two go on being equal,
 * which takes one comparison a window and no look at the table. Any other is added. So the table
 * has a copy of every window that has been passed, and a window is marked just if it has one.
 *
 * Where the table would outgrow its memory, the fragments are gone through several times, each time
 * for the windows with another range of hashes. */
#ifndef SUFDB_QUERY_DUPLICATES_WINDOWS_H
#define SUFDB_QUERY_DUPLICATES_WINDOWS_H

#include "query/duplicates/fragments.h"

typedef struct {
    uint32_t tag;      /* bits of the hash, never all zero; 0 in an empty slot */
    uint32_t fragment; /* of the group */
    uint32_t offset;
} window_slot;

typedef struct {
    const rolling_hash *hash; /* of whole windows */
    size_t memory;
    marker *by;
    VECTOR(window_slot) slots;
} window_table;

/* `group` is in the order of positions. False when memory is out. */
bool match_windows(window_table *table, const fragment *group, uint32_t count);

#endif
