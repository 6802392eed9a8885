#include "query/duplicates/records.h"

#define PREFETCHED_BYTES (4 * (size_t)CACHE_LINE) /* the processor follows a longer text itself */

static size_t carried_bytes(const duplicate_search *search, uint32_t windows)
{
    return live_text_is_resident(&search->text) ? 0
                                                : stretch_bytes(windows, search->plan->min_length);
}

void fragment_write(const duplicate_search *search, spill_writer *writer, const fragment *written,
                    unsigned depth)
{
    const stretch *windows = &written->windows;
    const uint64_t choice =
        depth == 0 ? written->key : scramble((uint64_t)depth << 32 | (uint32_t)written->key);
    uint8_t head[FRAGMENT_HEAD];
    store_u64(head, windows->position);
    store_u32(head + 8, windows->windows);
    store_u32(head + 12, (uint32_t)written->key);
    store_u32(head + 16, written->minimizer);
    spill_put(writer, (choice >> 32) * spill_partitions(writer->store) >> 32,
              (sufdb_bytes){head, sizeof head},
              (sufdb_bytes){windows->text, carried_bytes(search, windows->windows)});
}

static ALWAYS_INLINE fragment take_record(fragment_source *source)
{
    const uint8_t *head = source->records.data;
    const fragment taken = {{head + FRAGMENT_HEAD, load_u64(head), load_u32(head + 8)},
                            load_u32(head + 12),
                            load_u32(head + 16)};
    const size_t size = FRAGMENT_HEAD + carried_bytes(source->search, taken.windows.windows);
    source->records = (sufdb_bytes){head + size, source->records.length - size};
    return taken;
}

/* The filter picks a word by the high half of a key, and bits by the low one. */
static uint64_t filter_key(const fragment *taken)
{
    return taken->key << 32 | (uint32_t)taken->key;
}

void fragment_count_keys(fragment_source *source, key_filter *filter)
{
    const spill_reader start = source->reader;
    while (spill_next_block(&source->reader, &source->records)) {
        while (source->records.length > 0) {
            const fragment taken = take_record(source);
            filter_add_alone(filter, filter_key(&taken));
            if (taken.minimizer == MOVING_MINIMIZER) {
                filter_add_alone(filter, filter_key(&taken));
            }
        }
    }
    source->reader = start;
    source->filter = filter;
}

static void fetch_text(const duplicate_search *search, stretch *windows)
{
    const size_t size =
        min_size(stretch_bytes(windows->windows, search->plan->min_length), PREFETCHED_BYTES);
    windows->text = live_text_at(&search->text, windows->position);
    for (size_t at = 0; at < size; at += CACHE_LINE) {
        __builtin_prefetch(windows->text + at);
    }
    __builtin_prefetch(windows->text + size - 1);
}

/* Stays within the block, whose buffer the next one may take. */
static void read_ahead(fragment_source *source)
{
    size_t count = 0;
    while (count < FRAGMENTS_AHEAD && source->records.length > 0) {
        source->ahead[count] = take_record(source);
        count += source->filter == NULL ||
                 filter_has(source->filter, filter_key(&source->ahead[count]), 2);
    }
    for (size_t i = 0; i < count && live_text_is_resident(&source->search->text); i++) {
        fetch_text(source->search, &source->ahead[i].windows);
    }
    source->next = 0;
    source->count = count;
}

const fragment *fragment_next(fragment_source *source)
{
    while (source->next == source->count) {
        if (source->records.length == 0 && !spill_next_block(&source->reader, &source->records)) {
            return NULL;
        }
        read_ahead(source);
    }
    return &source->ahead[source->next++];
}
