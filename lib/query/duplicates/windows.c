#include "query/duplicates/windows.h"

#define SLOTS_PER_WINDOW 3
#define LEAST_SLOTS 4
#define CACHED_SLOTS 32768 /* a larger table is worth prefetching from */
#define BATCH 32           /* windows that are hashed, and their slots fetched, at once */

typedef struct {
    window_table *table;
    const fragment *group;
    uint32_t slot_count;
    uint32_t room; /* for more windows */
    uint32_t slice;
    uint32_t slice_count;
} window_pass;

/* The slot of the window that equals `window`, or else the empty slot where that belongs. */
static ALWAYS_INLINE window_slot *find_slot(const window_pass *pass, const uint8_t *window,
                                            uint32_t home, uint32_t tag)
{
    window_slot *slots = pass->table->slots.items;
    for (uint32_t at = home;; at = at + 1 < pass->slot_count ? at + 1 : 0) {
        window_slot *slot = &slots[at];
        if (slot->tag == 0 ||
            (slot->tag == tag && memcmp(pass->group[slot->fragment].windows.text + slot->offset,
                                        window, pass->table->hash->length) == 0)) {
            return slot;
        }
    }
}

/* Marks the window at `offset`, which equals `earlier`, and those after it that equal the ones
 * after that. Returns how many. */
static uint32_t mark_copy(const window_pass *pass, stretch later, uint32_t offset,
                          window_slot earlier)
{
    const stretch *source = &pass->group[earlier.fragment].windows;
    const size_t last_byte = pass->table->hash->length - 1;
    const uint8_t *a = source->text + earlier.offset + last_byte;
    const uint8_t *b = later.text + offset + last_byte;
    const uint32_t limit = min_u32(source->windows - earlier.offset, later.windows - offset);
    uint32_t count = 1;
    while (count < limit && a[count] == b[count]) {
        count++;
    }
    mark_windows(pass->table->by, later.position + offset, count);
    return count;
}

/* The high half of a hash, as a fraction, picks the slice; what remains of it picks the slot. */
static bool is_in_slice(const window_pass *pass, uint64_t hash)
{
    return (hash >> 32) * pass->slice_count >> 32 == pass->slice;
}

static uint32_t home_of(const window_pass *pass, uint64_t hash)
{
    const uint32_t fraction = (uint32_t)(hash >> 32) * pass->slice_count;
    return (uint32_t)((uint64_t)fraction * pass->slot_count >> 32);
}

/* Returns how many windows from `offset` on are dealt with, or 0 if the table is full. */
static ALWAYS_INLINE uint32_t match_window(window_pass *pass, uint32_t number, uint32_t offset,
                                           uint64_t hash)
{
    if (!is_in_slice(pass, hash)) {
        return 1;
    }
    const stretch *whole = &pass->group[number].windows;
    const uint32_t tag = (uint32_t)(hash >> 16) | 1;
    window_slot *slot = find_slot(pass, whole->text + offset, home_of(pass, hash), tag);
    const window_slot earlier = *slot;
    /* The latest copy is kept, so that periodic text comes to be followed in itself. */
    *slot = (window_slot){tag, number, offset};
    if (earlier.tag != 0) {
        return mark_copy(pass, *whole, offset, earlier);
    }
    return pass->room-- > 0;
}

/* False if the table is full. */
static bool match_fragment(window_pass *pass, uint32_t number)
{
    const rolling_hash *hash = pass->table->hash;
    const stretch whole = pass->group[number].windows;
    const uint8_t *entering = whole.text + hash->length;
    const bool prefetches = pass->slot_count > CACHED_SLOTS;
    uint64_t value = rolling_start(hash, whole.text);
    uint64_t values[BATCH] = {value};
    uint32_t next = 0;
    for (uint32_t first = 0; first < whole.windows; first += BATCH) {
        const uint32_t end = min_u32(first + BATCH, whole.windows);
        for (uint32_t at = max_u32(first, 1); at < end; at++) {
            value = rolling_step(hash, value, whole.text[at - 1], entering[at - 1]);
            values[at - first] = value;
        }
        for (uint32_t at = next; prefetches && at < end; at++) {
            __builtin_prefetch(&pass->table->slots.items[home_of(pass, values[at - first])]);
        }
        while (next < end) {
            const uint32_t count = match_window(pass, number, next, values[next - first]);
            if (count == 0) {
                return false;
            }
            next += count;
        }
    }
    return true;
}

static bool match_slice(window_pass *pass, uint32_t count)
{
    memset(pass->table->slots.items, 0, pass->slot_count * sizeof(window_slot));
    pass->room = pass->slot_count - pass->slot_count / 4;
    for (uint32_t number = 0; number < count; number++) {
        if (!match_fragment(pass, number)) {
            return false;
        }
    }
    return true;
}

bool match_windows(window_table *table, const fragment *group, uint32_t count)
{
    size_t wanted = 0;
    for (uint32_t i = 0; i < count; i++) {
        wanted += (size_t)group[i].windows.windows * SLOTS_PER_WINDOW;
    }
    const size_t most = min_size(table->memory / sizeof(window_slot), INT32_MAX);
    size_t slots = max_size(min_size(wanted, most), LEAST_SLOTS);
    window_pass pass = {
        .table = table, .group = group, .slice_count = (uint32_t)divide_up(wanted, slots)};
    while (pass.slice < pass.slice_count) {
        if (slots > UINT32_MAX || !vector_reserve(&table->slots, slots)) {
            return false;
        }
        pass.slot_count = (uint32_t)slots;
        if (match_slice(&pass, count)) {
            pass.slice++;
        } else {
            slots *= 2; /* the hashes are far from even */
        }
    }
    return true;
}
