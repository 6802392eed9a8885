/* The sweeps of induced sorting, arranged so that cache misses overlap and threads can share
 * them.
 *
 * The textbook sweep handles one entry at a time, and waits for the text at a random position
 * for each. But all entries up to the next unfilled slot are final, and placing their
 * predecessors cannot change them. So they are taken as a batch, in three stages: pick the
 * entries whose predecessor is due, fetch the symbols with prefetching, and place them. No stage
 * branches on the data. Where the run of final entries is long enough, each thread takes a batch
 * of it, and they meet at a barrier before and after placing. */
#include "build/sort/sweep.h"

#include "base/parallel.h"

#define BATCH 8192
#define SHORTEST_SHARE 192 /* slots that outweigh two barriers */
#define MAX_TEAM 16        /* beyond this, runs of final entries are too short to share */
#define LANES 16           /* loops of a fixed count, which compilers vectorize */
#define STRIPE 64          /* neighbouring buckets of a lower level that one thread fills */

typedef struct {
    uint32_t count;
    uint32_t totals[BYTE_VALUES]; /* of each symbol, at the top level in a team */
    uint32_t entries[BATCH];
    uint32_t symbols[BATCH + SORT_LOOKAHEAD];
} batch;

typedef struct {
    const sort_level *level;
    direction way;
    uint32_t *cursors;
    VECTOR(batch) batches; /* for each member one that it picks, then one that it places */
    uint32_t swept;        /* slots behind the sweep */
    bool is_cancelled;     /* member 0 asks, so that all members stop at the same barrier */
} sweep;

/* The lowest of the `count` slots that lie `swept` into the sweep. */
static ALWAYS_INLINE uint32_t *slots_at(const sort_level *level, direction way, uint32_t swept,
                                        uint32_t count)
{
    return level->order + (way == SWEEP_UP ? swept : level->suffix_count - swept - count);
}

/* How many slots are final from `swept` on, up to `limit`. */
static ALWAYS_INLINE uint32_t final_run(const sort_level *level, direction way, uint32_t swept,
                                        uint32_t limit)
{
    limit = min_u32(limit, level->suffix_count - swept);
    uint32_t run = 0;
    for (; run + LANES <= limit; run += LANES) {
        const uint32_t *slots = slots_at(level, way, swept + run, LANES);
        uint32_t unfilled = 0;
        for (unsigned lane = 0; lane < LANES; lane++) {
            unfilled |= slots[lane] == UNFILLED;
        }
        if (unfilled != 0) {
            break;
        }
    }
    while (run < limit && *slots_at(level, way, swept + run, 1) != UNFILLED) {
        run++;
    }
    return run;
}

/* Collects the predecessors to place from up to BATCH final slots. */
static ALWAYS_INLINE void pick(const sort_level *level, direction way, uint32_t swept, uint32_t run,
                               batch *into)
{
    const uint32_t *slots = slots_at(level, way, swept, run);
    uint32_t count = 0;
    for (uint32_t i = 0; i < run; i++) {
        const uint32_t entry = slots[way == SWEEP_UP ? i : run - 1 - i];
        into->entries[count] = (entry & ~SORT_FLAG) - 1;
        /* Going up, those without the flag, but for position 0, which has no predecessor. */
        count += way == SWEEP_UP ? entry - 1 < SORT_FLAG - 1 : entry >= SORT_FLAG;
    }
    into->count = count;
}

/* The symbol before it is read too, and now and then lies in the cache line before. */
static ALWAYS_INLINE void prefetch_entry(const sort_level *level, bool top, uint32_t position)
{
    level_prefetch(level, top, position);
    level_prefetch(level, top, position - (position > 0));
}

/* Turns picked positions into entries and their symbols. Separators are dropped here. The totals
 * cost nothing while the loop waits for the text. */
static ALWAYS_INLINE void fetch(const sort_level *shared, bool top, direction way,
                                bool wants_totals, batch *work)
{
    /* Copies stay in registers, whereas each store below might have changed the originals. */
    const text_view text = top ? *shared->text : (text_view){0};
    const sort_level *level = &(sort_level){.text = &text, .names = shared->names};
    if (wants_totals) {
        memset(work->totals, 0, sizeof work->totals);
    }
    const uint32_t picked = work->count;
    for (uint32_t i = 1; i < min_u32(picked, SORT_LOOKAHEAD); i++) {
        prefetch_entry(level, top, work->entries[i]);
    }
    uint32_t count = 0;
    for (uint32_t i = 0; i < picked; i++) {
        if (i + SORT_LOOKAHEAD < picked) {
            prefetch_entry(level, top, work->entries[i + SORT_LOOKAHEAD]);
        }
        const uint32_t position = work->entries[i];
        if (top && level_is_end(level, top, position)) {
            continue;
        }
        const uint32_t own = level_symbol(level, top, position);
        if (wants_totals) {
            work->totals[own]++;
        }
        work->symbols[count] = own;
        work->entries[count++] = sweep_entry(level, top, way, position, own);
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

/* The sweep down is the last, and clears the flags of the slots that it has passed. */
static ALWAYS_INLINE void settle(const sort_level *level, direction way, uint32_t swept,
                                 uint32_t run)
{
    if (way == SWEEP_UP) {
        return;
    }
    uint32_t *slots = slots_at(level, way, swept, run);
    size_t i = 0;
    for (; i + LANES <= run; i += LANES) {
        for (unsigned lane = 0; lane < LANES; lane++) {
            slots[i + lane] &= ~SORT_FLAG;
        }
    }
    for (; i < run; i++) {
        slots[i] &= ~SORT_FLAG;
    }
}

/* Sweeps to the end, or to a run of `enough` final slots. */
static ALWAYS_INLINE void sweep_alone(sweep *state, bool top, direction way, uint32_t enough)
{
    const sort_level *level = state->level;
    batch *work = state->batches.items;
    uint32_t swept = state->swept;
    while (swept < level->suffix_count) {
        const uint32_t run = final_run(level, way, swept, BATCH);
        if (run >= enough) {
            break;
        }
        if (run == BATCH && observer_cancels(level->observer)) {
            swept = level->suffix_count;
            break;
        }
        pick(level, way, swept, run, work);
        fetch(level, top, way, false, work);
        place(level, top, way, work, state->cursors);
        settle(level, way, swept, run);
        swept += run;
        /* With nothing left to place, unfilled slots ahead are those of S suffixes. */
        while (top && way == SWEEP_UP && run == 0 && swept < level->suffix_count &&
               level->order[swept] == UNFILLED) {
            swept++;
        }
    }
    state->swept = swept;
}

/* With few buckets, each member has its own cursors, and moves them past the others' entries. */
static ALWAYS_INLINE void place_by_batch(const sweep *state, direction way, unsigned members,
                                         unsigned member, uint32_t *cursors)
{
    for (unsigned i = 0; i < members; i++) {
        batch *work = &state->batches.items[i];
        if (i == member) {
            place(state->level, true, way, work, cursors);
            continue;
        }
        for (unsigned byte = 0; byte < BYTE_VALUES; byte++) {
            cursors[byte] += way == SWEEP_UP ? work->totals[byte] : -work->totals[byte];
        }
    }
}

/* With many, each member has its own buckets, and takes their entries from all batches. */
static ALWAYS_INLINE void place_by_bucket(const sweep *state, direction way, unsigned members,
                                          unsigned member)
{
    batch *own = &state->batches.items[members + member];
    for (unsigned i = 0; i < members; i++) {
        const batch *work = &state->batches.items[i];
        uint32_t count = 0;
        for (uint32_t k = 0, end = work->count; k < end; k++) {
            const uint32_t name = work->symbols[k];
            own->symbols[count] = name;
            own->entries[count] = work->entries[k];
            count += hash_below(name / STRIPE, members) == member;
        }
        own->count = count;
        place(state->level, false, way, own, state->cursors);
    }
}

/* Shares runs while they are long. Each member tracks the progress for itself, and returns it. */
static ALWAYS_INLINE uint32_t sweep_shared(sweep *state, bool top, direction way, team *crew,
                                           unsigned members, unsigned member, uint32_t *cursors)
{
    const sort_level *level = state->level;
    batch *own = &state->batches.items[member];
    for (uint32_t swept = state->swept;;) {
        const uint32_t run = final_run(level, way, swept, members * BATCH);
        if (run < members * SHORTEST_SHARE) {
            return swept;
        }
        const uint32_t first = (uint32_t)share_start(run, member, members);
        const uint32_t count = (uint32_t)share_start(run, member + 1, members) - first;
        pick(level, way, swept + first, count, own);
        fetch(level, top, way, top, own);
        if (member == 0) {
            state->is_cancelled = observer_cancels(level->observer);
        }
        team_barrier(crew);
        if (state->is_cancelled) {
            return level->suffix_count;
        }
        if (top) {
            place_by_batch(state, way, members, member, cursors);
        } else {
            place_by_bucket(state, way, members, member);
        }
        settle(level, way, swept + first, count);
        swept += run;
        team_barrier(crew);
    }
}

static ALWAYS_INLINE void sweep_in_turns(sweep *state, bool top, direction way, team *crew,
                                         unsigned member)
{
    const unsigned members = team_size(crew);
    uint32_t cursors[BYTE_VALUES];
    for (;;) {
        if (member == 0) {
            sweep_alone(state, top, way, members > 1 ? members * SHORTEST_SHARE : UINT32_MAX);
        }
        team_barrier(crew);
        if (members <= 1 || state->swept == state->level->suffix_count) {
            return;
        }
        if (top) {
            memcpy(cursors, state->cursors, sizeof cursors);
        }
        const uint32_t swept = sweep_shared(state, top, way, crew, members, member, cursors);
        team_barrier(crew); /* all have seen the short run before it grows */
        if (member == 0) {
            state->swept = swept;
            if (top) {
                memcpy(state->cursors, cursors, sizeof cursors);
            }
        }
    }
}

/* Compiles the loops once for each kind of string and each direction. */
static void sweep_member(void *context, team *crew, unsigned member)
{
    sweep *state = context;
    const bool top = state->level->text != NULL;
    if (top && state->way == SWEEP_UP) {
        sweep_in_turns(state, true, SWEEP_UP, crew, member);
    } else if (top) {
        sweep_in_turns(state, true, SWEEP_DOWN, crew, member);
    } else if (state->way == SWEEP_UP) {
        sweep_in_turns(state, false, SWEEP_UP, crew, member);
    } else {
        sweep_in_turns(state, false, SWEEP_DOWN, crew, member);
    }
}

bool level_sweep(const sort_level *level, direction way, uint32_t *cursors)
{
    const unsigned threads = min_u32(level->threads, MAX_TEAM);
    sweep state = {.level = level, .way = way};
    state.cursors = cursors;
    if (!vector_init(&state.batches, (size_t)threads * (level->text != NULL ? 1 : 2))) {
        return false;
    }
    team_run(threads, sweep_member, &state);
    vector_free(&state.batches);
    return !observer_cancels(level->observer);
}
