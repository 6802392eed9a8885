#include "base/hash.h"

#include <stdlib.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

struct hasher {
    XXH3_state_t xxh3;
};

uint64_t hash_64(const void *data, size_t size, uint64_t seed)
{
    return XXH3_64bits_withSeed(data, size, seed);
}

hash128 hash_128(const void *data, size_t size)
{
    const XXH128_hash_t hash = XXH3_128bits(data, size);
    return (hash128){hash.low64, hash.high64};
}

hasher *hasher_new(void)
{
    hasher *state = aligned_alloc(_Alignof(hasher), sizeof(hasher));
    if (state != NULL) {
        XXH3_INITSTATE(&state->xxh3);
        (void)XXH3_128bits_reset(&state->xxh3); /* fails only for NULL, as does the update */
    }
    return state;
}

void hasher_add(hasher *state, const void *data, size_t size)
{
    if (size > 0) {
        (void)XXH3_128bits_update(&state->xxh3, data, size);
    }
}

hash128 hasher_result(const hasher *state)
{
    const XXH128_hash_t hash = XXH3_128bits_digest(&state->xxh3);
    return (hash128){hash.low64, hash.high64};
}

void hasher_free(hasher *state)
{
    free(state);
}
