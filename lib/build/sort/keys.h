#ifndef SUFDB_BUILD_SORT_KEYS_H
#define SUFDB_BUILD_SORT_KEYS_H

#include <stdint.h>

/* Sorts `keys` by radix, in place, and moves `items` with them. Equal ones end in any order. */
void sort_by_keys(uint64_t *keys, uint32_t *items, uint32_t count);

#endif
