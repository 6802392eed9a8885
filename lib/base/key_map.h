/* A map from byte strings to numbers that keeps only the strings' 128-bit hashes, so its size does
 * not depend on theirs. A zeroed map is empty. */
#ifndef SUFDB_BASE_KEY_MAP_H
#define SUFDB_BASE_KEY_MAP_H

#include "base/vector.h"

typedef struct {
    uint32_t hash[4];
    uint32_t value; /* 0 in a free slot */
} key_slot;

typedef struct {
    VECTOR(key_slot) slots;
    size_t used;
} key_map;

/* The key's value, or 0. */
uint32_t key_map_get(const key_map *map, const void *key, size_t size);

/* `value` is not 0. False when memory is out. */
bool key_map_set(key_map *map, const void *key, size_t size, uint32_t value);

void key_map_free(key_map *map);

#endif
