/* Sized allocation. Large blocks are mapped on huge pages, because building waits on the TLB as
 * much as on memory, and go back to the system when freed. Small ones come from malloc. */
#ifndef SUFDB_BASE_MEMORY_H
#define SUFDB_BASE_MEMORY_H

#include <stddef.h>

#include "base/bytes.h"

#define HUGE_PAGE ((size_t)2 << 20)

static inline size_t whole_huge_pages(size_t size)
{
    return divide_up(size, HUGE_PAGE) * HUGE_PAGE;
}

/* Zeroed; NULL when memory is out. */
void *block_new(size_t size);

/* Keeps the first `size` bytes; the rest is unspecified. On failure the old block stands. */
void *block_grow(void *block, size_t size, size_t new_size);

/* Says that bytes [first, end) of the block will not be read again. Only whole huge pages are
 * given back; returns where those end, or `first` if there are none. */
size_t block_discard(void *block, size_t size, size_t first, size_t end);

/* Asks for huge pages under memory from elsewhere that is about to be filled. */
void prefer_huge_pages(void *memory, size_t size);

void block_free(void *block, size_t size);

#endif
