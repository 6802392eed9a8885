/* XXH3, from xxHash, compiled in so that the tools load one library fewer. Its values are stored
 * in indexes; xxHash has promised since 0.8.0 never to change them. */
#ifndef SUFDB_BASE_HASH_H
#define SUFDB_BASE_HASH_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t low;
    uint64_t high;
} hash128;

uint64_t hash_64(const void *data, size_t size, uint64_t seed);
hash128 hash_128(const void *data, size_t size);

/* The 128-bit hash of bytes that arrive in parts. */
typedef struct hasher hasher;

hasher *hasher_new(void); /* NULL when memory is out */
void hasher_add(hasher *state, const void *data, size_t size);
hash128 hasher_result(const hasher *state);
void hasher_free(hasher *state);

#endif
