/* Counts a probe's mismatches at each candidate, eight places at a time. Nearly all candidates
 * fail, and what they cost is the wait for their text, so that is fetched ahead. Only those that
 * pass are sorted, to drop the ones that several seeds have found, and checked against the ends of
 * the documents. */
#include "query/pattern/verify.h"
#include "query/shared/leaf_pairs.h"
#include "tree/text.h"

#define WORD 8
#define LOW_BITS UINT64_C(0x0101010101010101)
#define HIGH_BITS (LOW_BITS << 7)
#define BYTES_BETWEEN_CHECKS 32 /* stopping sooner costs more in mispredicted branches */
#define BATCH_CANDIDATES ((uint32_t)1 << 16)
#define SCAN_STARTS ((uint32_t)1 << 16)

/* The top bit of each byte that is not zero. */
static ALWAYS_INLINE uint64_t nonzero_bytes(uint64_t word)
{
    return (((word & ~HIGH_BITS) + ~HIGH_BITS) | word) & HIGH_BITS;
}

/* The same for the bytes that the eight places from `place` on do not accept. */
static ALWAYS_INLINE uint64_t refused_bytes(const pattern_probe *probe, const uint8_t *text,
                                            uint32_t place)
{
    const uint64_t found = load_u64(text + place);
    uint64_t refused = nonzero_bytes(found ^ load_u64(probe->letters.items + place));
    for (uint32_t layer = 1; UNLIKELY(layer < probe->layers); layer++) {
        refused &= nonzero_bytes(found ^ load_u64(probe_layer(probe, layer) + place));
    }
    return refused;
}

static ALWAYS_INLINE uint32_t count_marked(uint64_t marks)
{
    return (uint32_t)((marks >> 7) * LOW_BITS >> 56);
}

/* The mismatches among the places [start, end), or some number above `limit`. */
static ALWAYS_INLINE uint32_t count_mismatches(const pattern_probe *probe, const uint8_t *text,
                                               uint32_t start, uint32_t end, uint32_t limit)
{
    uint32_t count = 0;
    uint32_t place = start;
    if (end < WORD) {
        for (; place < end; place++) {
            count += !probe_accepts(probe, place, text[place]);
        }
        return count;
    }
    for (; end - place > WORD; place += WORD) {
        if (place % BYTES_BETWEEN_CHECKS < WORD && count > limit) {
            return count;
        }
        count += count_marked(refused_bytes(probe, text, place));
    }
    /* The last word overlaps what has been counted. */
    return count + count_marked(refused_bytes(probe, text, end - WORD) >> 8 * (place + WORD - end));
}

static ALWAYS_INLINE bool try_position(const pattern_probe *probe, const uint8_t *text,
                                       uint32_t position, u64_vector *passed)
{
    const uint32_t count = count_mismatches(probe, text, 0, probe->length, probe->allowed);
    return count > probe->allowed ||
           (probe->exact_start < probe->exact_end &&
            count_mismatches(probe, text, probe->exact_start, probe->exact_end, 0) > 0) ||
           vector_push(passed, pair_of(position, count));
}

/* Empties the leaf pairs in `candidates`. `starts` is the number of positions where the probe fits
 * in the text. */
static bool try_candidates(const verification *task, verifier_room *room, uint32_t starts)
{
    const pattern_probe probe = *task->probe;
    u64_vector *candidates = &room->candidates;
    resolve_candidates(task, 0, candidates);
    if (!vector_reserve(&room->text, probe.length) ||
        (segment_is_compressed(task->seg) && !radix_sort_high(candidates))) {
        return false;
    }
    for (size_t i = 0; i < candidates->count; i++) {
        if (i % PREFETCHED_AT_ONCE == 0) {
            prefetch_candidates(task, candidates, i, 0, probe.length - 1);
        }
        const uint32_t position = high_of(candidates->items[i]);
        const text_range range = {position, position + probe.length};
        if (position < starts &&
            !try_position(&probe, segment_text(task->seg, range, room->text.items), position,
                          &room->passed)) {
            return false;
        }
    }
    candidates->count = 0;
    return true;
}

/* Empties `passed`, which is sorted. */
static bool report_passed(verification *task, u64_vector *passed)
{
    const uint32_t length = task->probe->length;
    for (size_t i = 0; i < passed->count && !has_enough_hits(task); i++) {
        const uint64_t pair = passed->items[i];
        const bool is_new = i == 0 || pair != passed->items[i - 1];
        if (is_new && enter_document(task, high_of(pair)) && task->is_live &&
            task->document.end - high_of(pair) >= length &&
            !add_hit(task, high_of(pair), length, low_of(pair))) {
            return false;
        }
    }
    passed->count = 0;
    return true;
}

static bool try_seeds(verification *task, verifier_room *room, uint32_t starts)
{
    for (size_t i = 0; i < task->seed_count; i++) {
        const seed_locus *seed = &task->seeds[i];
        for (uint32_t first = seed->at.first; !seed->is_match && first < seed->at.end;
             first += BATCH_CANDIDATES) {
            const uint32_t end = min_u32(first + BATCH_CANDIDATES, seed->at.end);
            if (!leaf_pairs_add(&room->candidates, task->seg, first, end, seed->offset) ||
                (room->candidates.count >= BATCH_CANDIDATES &&
                 !try_candidates(task, room, starts))) {
                return false;
            }
        }
    }
    return try_candidates(task, room, starts) && radix_sort_high(&room->passed) &&
           report_passed(task, &room->passed);
}

static bool scan(verification *task, verifier_room *room, uint32_t starts)
{
    const pattern_probe probe = *task->probe;
    const uint32_t step = max_u32(SCAN_STARTS, probe.length);
    for (uint32_t first = 0; first < starts && !has_enough_hits(task); first += step) {
        const uint32_t count = min_u32(step, starts - first);
        const uint8_t *text =
            read_stretch(task, (text_range){first, first + count - 1 + probe.length}, room);
        bool has_memory = text != NULL;
        for (uint32_t i = 0; i < count && has_memory; i++) {
            has_memory = try_position(&probe, text + i, first + i, &room->passed);
        }
        if (!has_memory || !report_passed(task, &room->passed)) {
            return false;
        }
    }
    return true;
}

bool verify_mismatches(verification *task, verifier_room *room)
{
    const uint32_t size = segment_text_size(task->seg);
    const uint32_t starts = size - min_u32(size, task->probe->length);
    room->candidates.count = 0;
    room->passed.count = 0;
    return (task->scans ? scan : try_seeds)(task, room, starts);
}
