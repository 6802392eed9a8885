#include "base/key_map.h"

#include "base/bytes.h"
#include "base/hash.h"

#define SMALLEST_MAP 64

static key_slot slot_of(const void *key, size_t size, uint32_t value)
{
    const hash128 hash = hash_128(key, size);
    key_slot slot = {.value = value};
    memcpy(slot.hash, &hash, sizeof slot.hash);
    return slot;
}

/* The slot that holds `wanted`, or the free one where it belongs. */
static key_slot *probe(const key_map *map, const key_slot *wanted)
{
    const size_t mask = map->slots.count - 1;
    for (size_t at = (size_t)wanted->hash[1] << 32 | wanted->hash[0];; at++) {
        key_slot *slot = &map->slots.items[at & mask];
        if (slot->value == 0 || memcmp(slot->hash, wanted->hash, sizeof slot->hash) == 0) {
            return slot;
        }
    }
}

uint32_t key_map_get(const key_map *map, const void *key, size_t size)
{
    if (map->used == 0) {
        return 0;
    }
    const key_slot wanted = slot_of(key, size, 0);
    return probe(map, &wanted)->value;
}

static bool grow(key_map *map)
{
    key_map larger = {.used = map->used};
    if (!vector_init(&larger.slots, max_size(map->slots.count * 2, SMALLEST_MAP))) {
        return false;
    }
    for (size_t i = 0; i < map->slots.count; i++) {
        if (map->slots.items[i].value != 0) {
            *probe(&larger, &map->slots.items[i]) = map->slots.items[i];
        }
    }
    key_map_free(map);
    *map = larger;
    return true;
}

bool key_map_set(key_map *map, const void *key, size_t size, uint32_t value)
{
    if (map->used >= map->slots.count / 4 * 3 && !grow(map)) {
        return false;
    }
    const key_slot wanted = slot_of(key, size, value);
    key_slot *slot = probe(map, &wanted);
    map->used += slot->value == 0;
    *slot = wanted;
    return true;
}

void key_map_free(key_map *map)
{
    vector_free(&map->slots);
    map->used = 0;
}
