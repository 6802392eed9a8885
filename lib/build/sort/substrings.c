/* Sorts LMS substrings by radix, a word of packed symbols at a time. Their lengths sum to at most
 * one and a half times the string's, so this is linear; unlike sorting them by induction, it
 * splits into independent groups for the threads. */
#include "build/sort/level.h"

#include "base/parallel.h"
#include "build/sort/keys.h"

#define STATE_BITS 2
#define MAX_GROUP_BITS 16
#define GROUPS_PER_TASK 16
#define TIES_AHEAD 8

/* A key is symbols, then what follows them. Of two substrings where one is a prefix of the other
 * the longer is the smaller, so a finished one is padded with ones. */
typedef enum {
    KEY_CONTINUES,
    KEY_FINISHED,
    KEY_AT_DOCUMENT_END /* equal keys then go by position */
} key_state;

#define BY_POSITION UINT32_MAX

/* Items of `order` that agree in their first `depth` symbols. */
typedef struct {
    uint32_t first;
    uint32_t count;
    uint32_t depth; /* or BY_POSITION */
} tie;

typedef struct {
    _Alignas(CACHE_LINE) u64_vector keys;
    VECTOR(tie) ties;
} workspace;

typedef struct {
    const sort_level *level;
    const uint64_t *chosen;
    unsigned symbol_bits;
    unsigned key_symbols;
    unsigned group_bits; /* the top bits of the first key, by which items are first dealt out */
    u32_vector cursors;  /* for each thread, for each group */
    u32_vector group_starts;
    workspace spaces[MAX_THREADS];
} substring_sort;

static ALWAYS_INLINE uint64_t make_key(const substring_sort *sort, bool top, uint32_t start,
                                       uint32_t depth, unsigned symbols)
{
    const sort_level *level = sort->level;
    uint64_t key = 0;
    unsigned shift = 64;
    for (uint32_t at = start + depth; at < start + depth + symbols; at++) {
        if (level_is_end(level, top, at)) {
            return key | KEY_AT_DOCUMENT_END;
        }
        shift -= sort->symbol_bits;
        key |= (uint64_t)(level_symbol(level, top, at) + 1) << shift;
        if (at > start && bitmap_get(level->lms.items, at)) {
            return key | ((UINT64_C(1) << shift) - (1U << STATE_BITS)) | KEY_FINISHED;
        }
    }
    return key | KEY_CONTINUES;
}

/* The top bits of a substring's first key. */
static ALWAYS_INLINE size_t group_of(const substring_sort *sort, uint32_t position)
{
    const sort_level *level = sort->level;
    const uint64_t key = level->text != NULL
                             ? make_key(sort, true, position, 0, 2)
                             : (uint64_t)(level->names[position] + 1) << (64 - sort->symbol_bits);
    return key >> (64 - sort->group_bits);
}

static ALWAYS_INLINE void deal_share(const substring_sort *sort, size_t share, bool place)
{
    const sort_level *level = sort->level;
    uint32_t *cursors = sort->cursors.items + (share << sort->group_bits);
    bit_scan scan =
        bit_scan_of(sort->chosen, level_share(level, share), level_share(level, share + 1));
    for (uint32_t position; bit_scan_next(&scan, &position);) {
        const uint32_t slot = cursors[group_of(sort, position)]++;
        if (place) {
            level->order[slot] = position;
        }
    }
}

static bool count_share(void *context, size_t share, unsigned worker)
{
    (void)worker;
    deal_share(context, share, false);
    return true;
}

static bool place_share(void *context, size_t share, unsigned worker)
{
    (void)worker;
    deal_share(context, share, true);
    return true;
}

static void deal_into_groups(substring_sort *sort)
{
    const unsigned threads = sort->level->threads;
    const size_t groups = (size_t)1 << sort->group_bits;
    (void)parallel_for(threads, threads, count_share, sort);
    uint32_t total = 0;
    for (size_t group = 0; group < groups; group++) {
        for (size_t share = 0; share < threads; share++) {
            uint32_t *cursor = &sort->cursors.items[share * groups + group];
            const uint32_t count = *cursor;
            *cursor = total;
            total += count;
        }
        sort->group_starts.items[group + 1] = total;
    }
    (void)parallel_for(threads, threads, place_share, sort);
}

static ALWAYS_INLINE void prefetch_key(const sort_level *level, bool top, uint32_t position)
{
    level_prefetch(level, top, position);
    if (!top) { /* a key's few names often reach into the next cache line */
        level_prefetch(level, top, position + 2);
    }
    __builtin_prefetch(&level->lms.items[position / 64]);
}

/* Asks for the keys of a tie's first items; gather_keys looks ahead to the rest itself. */
static void prefetch_tie(const sort_level *level, tie tied)
{
    const uint32_t count = tied.depth == BY_POSITION ? 0 : min_u32(tied.count, SORT_LOOKAHEAD);
    for (uint32_t i = 0; i < count; i++) {
        prefetch_key(level, level->text != NULL, level->order[tied.first + i] + tied.depth);
    }
}

/* `readable` items from the tie's first belong to this thread and may be looked ahead at. */
static ALWAYS_INLINE void gather_keys(const substring_sort *sort, bool top, tie tied,
                                      uint32_t readable, uint64_t *keys)
{
    const sort_level *level = sort->level;
    const uint32_t *items = level->order + tied.first;
    for (uint32_t i = 0; i < tied.count; i++) {
        if (i + SORT_LOOKAHEAD < readable) {
            prefetch_key(level, top, items[i + SORT_LOOKAHEAD] + tied.depth);
        }
        keys[i] = make_key(sort, top, items[i], tied.depth, sort->key_symbols);
    }
}

/* Sorts a tie by its next key. What is still tied goes on the stack; the rest gets its flags. */
static bool break_tie(const substring_sort *sort, workspace *space, tie tied, uint32_t readable)
{
    if (!vector_reserve(&space->keys, tied.count)) {
        return false;
    }
    uint64_t *keys = space->keys.items;
    uint32_t *items = sort->level->order + tied.first;
    if (tied.depth == BY_POSITION) {
        for (uint32_t i = 0; i < tied.count; i++) {
            keys[i] = (uint64_t)items[i] << STATE_BITS;
        }
    } else if (sort->level->text != NULL) {
        gather_keys(sort, true, tied, readable, keys);
    } else {
        gather_keys(sort, false, tied, readable, keys);
    }
    sort_by_keys(keys, items, tied.count);
    for (uint32_t first = 0, end = 1; first < tied.count; first = end++) {
        while (end < tied.count && keys[end] == keys[first]) {
            end++;
        }
        const key_state state = (key_state)(keys[first] & ((1U << STATE_BITS) - 1));
        if (end - first == 1 || state == KEY_FINISHED) {
            items[first] |= SORT_FLAG;
            continue;
        }
        const uint32_t depth =
            state == KEY_CONTINUES ? tied.depth + sort->key_symbols : BY_POSITION;
        if (!vector_push(&space->ties, (tie){tied.first + first, end - first, depth})) {
            return false;
        }
    }
    return true;
}

static bool sort_groups(void *context, size_t task, unsigned worker)
{
    substring_sort *sort = context;
    if (observer_cancels(sort->level->observer)) {
        return false;
    }
    workspace *space = &sort->spaces[worker];
    const uint32_t *starts = sort->group_starts.items + task * GROUPS_PER_TASK;
    prefetch_tie(sort->level, (tie){starts[0], starts[GROUPS_PER_TASK] - starts[0], 0});
    for (size_t group = 0; group < GROUPS_PER_TASK; group++) {
        const tie whole = {starts[group], starts[group + 1] - starts[group], 0};
        if (whole.count > 0 &&
            !break_tie(sort, space, whole, starts[GROUPS_PER_TASK] - whole.first)) {
            return false;
        }
        while (space->ties.count > 0) {
            const tie tied = space->ties.items[--space->ties.count];
            if (space->ties.count >= TIES_AHEAD) {
                prefetch_tie(sort->level, space->ties.items[space->ties.count - TIES_AHEAD]);
            }
            if (!break_tie(sort, space, tied, tied.count)) {
                return false;
            }
        }
    }
    return true;
}

bool level_sort_substrings(const sort_level *level, const uint64_t *chosen, uint32_t *count)
{
    /* Symbols are written from 1: 0 is a document's end, and all ones is padding. */
    substring_sort sort = {
        .level = level, .chosen = chosen, .symbol_bits = bit_width(level->alphabet + 1)};
    sort.key_symbols = (64 - STATE_BITS) / sort.symbol_bits;
    sort.group_bits = min_u32(max_u32(bit_width(level->length), 10) - 6, MAX_GROUP_BITS);
    const size_t groups = (size_t)1 << sort.group_bits;
    bool sorted = vector_init(&sort.cursors, groups * level->threads) &&
                  vector_init(&sort.group_starts, groups + 1);
    if (sorted) {
        deal_into_groups(&sort);
        *count = sort.group_starts.items[groups];
        sorted = parallel_for(level->threads, groups / GROUPS_PER_TASK, sort_groups, &sort);
    }
    for (unsigned i = 0; i < level->threads; i++) {
        vector_free(&sort.spaces[i].keys);
        vector_free(&sort.spaces[i].ties);
    }
    vector_free(&sort.cursors);
    vector_free(&sort.group_starts);
    return sorted;
}
