/* Derives the order of all suffixes from that of the LMS suffixes.
 *
 * A sweep up `order` puts each entry's L predecessor at the front of its symbol's bucket; a sweep
 * down puts each S predecessor at the back. An entry has SORT_FLAG while its predecessor is an S
 * that is yet to be placed.
 *
 * Entries up to the next unfilled slot are final, so a sweep takes them in batches: pick those that
 * have work, fetch their symbols, place them. No stage branches on the data or waits for a miss,
 * and at the top level threads take neighbouring batches at once. */
#include "build/sort/level.h"

#include "base/parallel.h"

#define UNFILLED UINT32_MAX
#define BATCH 8192
#define MAX_TEAM 16 /* beyond this, runs of final entries are too short to share */

typedef enum {
    SWEEP_UP,
    SWEEP_DOWN
} direction;

typedef struct {
    uint32_t scanned; /* slots; below BATCH if an unfilled one or the end was met */
    uint32_t count;
    uint32_t totals[BYTE_VALUES]; /* of each symbol, when working in a team */
    uint32_t entries[BATCH];
    uint32_t symbols[BATCH + SORT_LOOKAHEAD];
} batch;

typedef struct {
    const sort_level *level;
    u32_vector starts;  /* of each symbol's bucket, then the total */
    u32_vector cursors; /* where each bucket is being filled */
    VECTOR(batch) batches;
    direction way;
    uint32_t swept; /* slots behind the sweep */
} induction;

/* Collects the predecessors to place from up to BATCH slots, `swept` slots into the sweep. */
static ALWAYS_INLINE void pick(const sort_level *level, direction way, size_t swept, batch *into)
{
    const size_t total = level->suffix_count;
    const uint32_t limit = (uint32_t)min_size(BATCH, total - min_size(swept, total));
    const uint32_t *order = level->order;
    uint32_t count = 0;
    uint32_t scanned = 0;
    for (; scanned < limit; scanned++) {
        const uint32_t entry =
            order[way == SWEEP_UP ? swept + scanned : total - 1 - swept - scanned];
        if (entry == UNFILLED) {
            break;
        }
        into->entries[count] = (entry & ~SORT_FLAG) - 1;
        count += way == SWEEP_UP ? entry - 1 < SORT_FLAG - 1 : entry >= SORT_FLAG;
    }
    into->scanned = scanned;
    into->count = count;
}

static ALWAYS_INLINE uint32_t make_entry(const sort_level *level, bool top, direction way,
                                         uint32_t position, uint32_t own)
{
    if (UNLIKELY(position == 0)) {
        return 0;
    }
    const uint32_t before = level_symbol(level, top, position - 1);
    return position | (uint32_t)(way == SWEEP_UP ? before < own : before <= own) << 31;
}

/* Turns picked positions into entries and their symbols. Separators are dropped here. */
static ALWAYS_INLINE void fetch(const sort_level *level, bool top, direction way, batch *work)
{
    const uint32_t picked = work->count;
    for (uint32_t i = 1; i < min_u32(picked, SORT_LOOKAHEAD); i++) {
        level_prefetch(level, top, work->entries[i]);
    }
    uint32_t count = 0;
    for (uint32_t i = 0; i < picked; i++) {
        if (i + SORT_LOOKAHEAD < picked) {
            level_prefetch(level, top, work->entries[i + SORT_LOOKAHEAD]);
        }
        const uint32_t position = work->entries[i];
        if (top && level_is_end(level, top, position)) {
            continue;
        }
        const uint32_t own = level_symbol(level, top, position);
        work->symbols[count] = own;
        work->entries[count++] = make_entry(level, top, way, position, own);
    }
    work->count = count;
}

static ALWAYS_INLINE void place(const sort_level *level, bool top, direction way, batch *work,
                                uint32_t *cursors)
{
    uint32_t *order = level->order;
    const uint32_t count = work->count;
    if (top) {
        for (uint32_t i = 0; i < count; i++) {
            uint32_t *cursor = &cursors[work->symbols[i]];
            order[way == SWEEP_UP ? (*cursor)++ : --*cursor] = work->entries[i];
        }
        return;
    }
    /* With a large alphabet both the cursor and the slot are misses. Items past `count` are left
     * from earlier batches, and do for a prefetch. */
    for (uint32_t i = 0; i < count; i++) {
        __builtin_prefetch(&cursors[work->symbols[i + SORT_LOOKAHEAD]], 1);
        uint32_t *cursor = &cursors[work->symbols[i]];
        const uint32_t slot = way == SWEEP_UP ? (*cursor)++ : --*cursor;
        work->symbols[i] = slot;
    }
    for (uint32_t i = 0; i < count; i++) {
        __builtin_prefetch(&order[work->symbols[i + SORT_LOOKAHEAD]], 1);
        order[work->symbols[i]] = work->entries[i];
    }
}

static void clear_flags(const sort_level *level, size_t swept, uint32_t scanned)
{
    uint32_t *slots = level->order + (level->suffix_count - swept - scanned);
    uint32_t i = 0;
    for (; i + 8 <= scanned; i += 8) { /* a fixed count, which compilers vectorize */
        for (unsigned lane = 0; lane < 8; lane++) {
            slots[i + (size_t)lane] &= ~SORT_FLAG;
        }
    }
    for (; i < scanned; i++) {
        slots[i] &= ~SORT_FLAG;
    }
}

/* Sweeps to the end or, with `until_full`, until final entries are plenty again. */
static ALWAYS_INLINE void sweep_alone(induction *state, bool top, direction way, bool until_full)
{
    const sort_level *level = state->level;
    batch *work = state->batches.items;
    size_t swept = state->swept;
    do {
        pick(level, way, swept, work);
        fetch(level, top, way, work);
        place(level, top, way, work, state->cursors.items);
        if (way == SWEEP_DOWN) {
            clear_flags(level, swept, work->scanned);
        }
        swept += work->scanned;
        /* With nothing left to place, unfilled slots ahead are those of S suffixes. */
        if (top && way == SWEEP_UP && work->scanned == 0) {
            while (swept < level->suffix_count && level->order[swept] == UNFILLED) {
                swept++;
            }
        }
    } while (swept < level->suffix_count && !(until_full && work->scanned == BATCH));
    state->swept = (uint32_t)swept;
}

static void count_symbols(batch *work)
{
    /* Neighbours often share a symbol; apart, their increments do not wait for each other. */
    uint32_t lanes[4][BYTE_VALUES] = {{0}};
    for (uint32_t i = 0; i < work->count; i++) {
        lanes[i % 4][work->symbols[i]]++;
    }
    for (unsigned byte = 0; byte < BYTE_VALUES; byte++) {
        work->totals[byte] = lanes[0][byte] + lanes[1][byte] + lanes[2][byte] + lanes[3][byte];
    }
}

/* One batch for each member. A batch counts only if all before it were whole. Each member tracks
 * the cursors and the progress for itself. Returns whether every batch was whole. */
static ALWAYS_INLINE bool sweep_round(induction *state, direction way, team *members,
                                      unsigned member, uint32_t *cursors, size_t *swept)
{
    const sort_level *level = state->level;
    batch *own = &state->batches.items[member];
    pick(level, way, *swept + (size_t)member * BATCH, own);
    fetch(level, true, way, own);
    count_symbols(own);
    team_barrier(members);
    bool whole = true;
    for (unsigned i = 0; i < team_size(members) && whole; i++) {
        const batch *work = &state->batches.items[i];
        if (i == member) {
            place(level, true, way, own, cursors);
            if (way == SWEEP_DOWN) {
                clear_flags(level, *swept, own->scanned);
            }
        } else {
            for (unsigned byte = 0; byte < BYTE_VALUES; byte++) {
                cursors[byte] += way == SWEEP_UP ? work->totals[byte] : -work->totals[byte];
            }
        }
        *swept += work->scanned;
        whole = work->scanned == BATCH;
    }
    team_barrier(members);
    return whole;
}

static ALWAYS_INLINE void sweep_together(induction *state, direction way, team *members,
                                         unsigned member)
{
    uint32_t cursors[BYTE_VALUES];
    for (;;) {
        if (member == 0) {
            sweep_alone(state, true, way, team_size(members) > 1);
        }
        team_barrier(members);
        size_t swept = state->swept;
        if (swept == state->level->suffix_count) {
            return;
        }
        memcpy(cursors, state->cursors.items, sizeof cursors);
        while (sweep_round(state, way, members, member, cursors, &swept)) {
        }
        if (member == 0) {
            memcpy(state->cursors.items, cursors, sizeof cursors);
            state->swept = (uint32_t)swept;
        }
    }
}

static void sweep_top(void *context, team *members, unsigned member)
{
    induction *state = context;
    if (state->way == SWEEP_UP) {
        sweep_together(state, SWEEP_UP, members, member);
    } else {
        sweep_together(state, SWEEP_DOWN, members, member);
    }
}

static void sweep(induction *state, direction way)
{
    state->way = way;
    state->swept = 0;
    if (state->level->text != NULL) {
        team_run((unsigned)state->batches.count, sweep_top, state);
    } else if (way == SWEEP_UP) {
        sweep_alone(state, false, SWEEP_UP, false);
    } else {
        sweep_alone(state, false, SWEEP_DOWN, false);
    }
}

/* Task 0 finds the buckets' starts. Task 1 counts each bucket's L suffixes into `cursors`. */
static bool count_buckets(void *context, size_t task, unsigned worker)
{
    (void)worker;
    const induction *state = context;
    const sort_level *level = state->level;
    const uint32_t *names = level->names;
    if (task == 1) {
        uint32_t *l_counts = state->cursors.items;
        uint32_t is_l = 1;
        for (uint32_t i = level->length, next = 0; i-- > 0; next = names[i]) {
            __builtin_prefetch(&l_counts[names[i >= SORT_LOOKAHEAD ? i - SORT_LOOKAHEAD : 0]], 1);
            is_l = names[i] + is_l > next;
            l_counts[names[i]] += is_l;
        }
        return true;
    }
    uint32_t *starts = state->starts.items;
    if (level->text != NULL) {
        memcpy(starts + 1, level->byte_counts, BYTE_VALUES * sizeof *starts);
    } else {
        for (uint32_t i = 0; i < level->length; i++) {
            __builtin_prefetch(&starts[names[min_u32(i + SORT_LOOKAHEAD, level->length - 1)]], 1);
            starts[names[i] + 1]++;
        }
    }
    for (uint32_t i = 0; i < level->alphabet; i++) {
        starts[i + 1] += starts[i];
    }
    return true;
}

/* Moves the sorted LMS suffixes to the backs of their buckets. The rest is left unfilled: the first
 * sweep finds out for itself which of those slots are not its own. */
static void seed_top(const induction *state)
{
    const sort_level *level = state->level;
    uint32_t *order = level->order;
    uint32_t waiting = level_lms_count(level);
    for (unsigned byte = BYTE_VALUES; byte-- > 0;) {
        uint32_t first = 0;
        for (uint32_t end = waiting; first < end;) {
            const uint32_t middle = first + (end - first) / 2;
            if (level->text->bytes[order[middle]] < byte) {
                first = middle + 1;
            } else {
                end = middle;
            }
        }
        const uint32_t start = state->starts.items[byte];
        const uint32_t back = state->starts.items[byte + 1] - (waiting - first);
        memmove(order + back, order + first, (size_t)(waiting - first) * sizeof *order);
        memset(order + start, UINT8_MAX, (size_t)(back - start) * sizeof *order);
        waiting = first;
    }
}

/* The same for many small buckets. Here slots that the first sweep will not fill get a 0, which it
 * passes over, or each would cut a batch short. */
static void seed_lower(const induction *state)
{
    const sort_level *level = state->level;
    uint32_t *order = level->order;
    uint32_t waiting = level_lms_count(level);
    uint32_t slot = level->suffix_count;
    for (uint32_t name = level->alphabet; name-- > 0;) {
        while (waiting > 0 && level->names[order[waiting - 1]] == name) {
            level_prefetch(level, false, order[max_u32(waiting, SORT_LOOKAHEAD) - SORT_LOOKAHEAD]);
            order[--slot] = order[--waiting];
        }
        const uint32_t start = state->starts.items[name];
        const uint32_t l_end = start + state->cursors.items[name];
        while (slot > start) {
            slot--;
            order[slot] = slot < l_end ? UNFILLED : 0;
        }
    }
}

/* Ends sort first and take no slot, so their predecessors start the first sweep. */
static void place_last_symbols(const induction *state)
{
    const sort_level *level = state->level;
    const text_view *text = level->text;
    const bool top = text != NULL;
    for (uint32_t document = 0; document < (top ? text->document_count : 1); document++) {
        const uint32_t end = top ? text_document_end(text, document) : level->length;
        if (!top || end > text_document_start(text, document)) {
            const uint32_t last = level_symbol(level, top, end - 1);
            level->order[state->cursors.items[last]++] =
                make_entry(level, top, SWEEP_UP, end - 1, last);
        }
    }
}

static void induce(induction *state)
{
    const sort_level *level = state->level;
    const bool top = level->text != NULL;
    const uint32_t *starts = state->starts.items;
    uint32_t *cursors = state->cursors.items;
    (void)parallel_for(level->threads, top ? 1 : 2, count_buckets, state);
    if (top) {
        seed_top(state);
    } else {
        seed_lower(state);
    }
    memcpy(cursors, starts, level->alphabet * sizeof *cursors);
    place_last_symbols(state);
    sweep(state, SWEEP_UP);
    for (uint32_t bucket = 0; bucket < level->alphabet; bucket++) {
        const uint32_t end = starts[bucket + 1];
        for (uint32_t slot = cursors[bucket]; slot < end; slot++) {
            level->order[slot] = UNFILLED;
        }
        cursors[bucket] = end;
    }
    sweep(state, SWEEP_DOWN);
}

bool level_induce(const sort_level *level)
{
    induction state = {.level = level};
    const size_t batches = level->text != NULL ? min_u32(level->threads, MAX_TEAM) : 1;
    const bool allocated = vector_init(&state.starts, (size_t)level->alphabet + 1) &&
                           vector_init(&state.cursors, level->alphabet) &&
                           vector_init(&state.batches, batches);
    if (allocated) {
        induce(&state);
    }
    vector_free(&state.starts);
    vector_free(&state.cursors);
    vector_free(&state.batches);
    return allocated;
}
