/* Finds a probe's hits within K edits.
 *
 * A candidate says where the probe would start without gaps, so a match that holds its seed starts
 * within K bytes of there. These ranges of starts are sorted, and joined where they come within K
 * bytes of each other. All that can beat a start is then in its own range, and each range is
 * settled alone: Myers's algorithm gives the edits of every start, those that are beaten are
 * dropped, and a band of the plain matrix gives the lengths of the rest. If the probe has exact
 * places, the first step is only a filter, and the band has to come before the dropping. */
#include "query/pattern/band.h"
#include "query/pattern/sieve.h"
#include "query/shared/leaf_pairs.h"

#define WINDOW_STARTS ((uint32_t)1 << 14) /* a longer range is settled a window at a time */

static bool has_exact_places(const pattern_probe *probe)
{
    return probe->exact_start < probe->exact_end;
}

/* Measures the starts that have edits; those whose bands would overlap, together. */
static bool measure_starts(const pattern_probe *probe, sufdb_bytes text, verifier_room *room)
{
    edit_start *starts = room->starts.items;
    for (size_t first = 0, end = 0; first < room->starts.count; first = end) {
        uint32_t reach = starts[first].edits;
        for (end = first + 1;
             end < room->starts.count && starts[end - 1].offset - starts[end].offset <= 2 * reach;
             end++) {
            reach = max_u32(reach, starts[end].edits);
        }
        if (reach == 0) {
            starts[first].length = probe->length;
        } else if (!band_measure(probe, text, starts + first, end - first,
                                 has_exact_places(probe) ? probe->allowed : reach, &room->cells)) {
            return false;
        }
    }
    return true;
}

/* Whether a start within `distance` bytes has fewer edits. The nearest are the likeliest. */
static bool is_beaten(const edit_starts *starts, size_t own, uint32_t distance)
{
    const edit_start *start = &starts->items[own];
    bool goes_on = start->edits > 0;
    for (size_t away = 1; goes_on; away++) {
        const bool has_later =
            away <= own && starts->items[own - away].offset - start->offset <= distance;
        const bool has_earlier = own + away < starts->count &&
                                 start->offset - starts->items[own + away].offset <= distance;
        if ((has_later && starts->items[own - away].edits < start->edits) ||
            (has_earlier && starts->items[own + away].edits < start->edits)) {
            return true;
        }
        goes_on = has_later || has_earlier;
    }
    return false;
}

/* Keeps the starts at the offsets `wanted` that are hits. */
static void keep_hits(edit_starts *starts, uint32_t allowed, text_range wanted)
{
    for (size_t i = 0; i < starts->count; i++) {
        starts->items[i].is_beaten = is_beaten(starts, i, allowed);
    }
    size_t kept = 0;
    for (size_t i = 0; i < starts->count; i++) {
        const edit_start start = starts->items[i];
        if (!start.is_beaten && start.edits <= allowed && wanted.start <= start.offset &&
            start.offset < wanted.end) {
            starts->items[kept++] = start;
        }
    }
    starts->count = kept;
}

/* Reports the hits that start in `wanted`. `rivals` has those starts and all that could beat them,
 * and lies in the current document. */
static bool settle_window(verification *task, verifier_room *room, text_range wanted,
                          text_range rivals)
{
    const pattern_probe *probe = task->probe;
    const size_t reach = (size_t)rivals.end - 1 + probe->length + probe->allowed;
    const text_range range = {rivals.start, (uint32_t)min_size(reach, task->document.end)};
    const sufdb_bytes text = {read_stretch(task, range, room), range.end - range.start};
    if (text.data == NULL ||
        !myers_find(&room->matcher, text, rivals.end - rivals.start, &room->starts) ||
        (has_exact_places(probe) && !measure_starts(probe, text, room))) {
        return false;
    }
    keep_hits(&room->starts, probe->allowed,
              (text_range){wanted.start - range.start, wanted.end - range.start});
    bool has_memory = has_exact_places(probe) || measure_starts(probe, text, room);
    for (size_t i = room->starts.count; i-- > 0 && has_memory;) {
        const edit_start *start = &room->starts.items[i];
        has_memory = add_hit(task, range.start + start->offset, start->length, start->edits);
    }
    return has_memory;
}

/* The same for a range of starts that is all in the current document. */
static bool settle_in_document(verification *task, verifier_room *room, text_range starts)
{
    const uint32_t allowed = task->probe->allowed;
    const uint32_t step = max_u32(WINDOW_STARTS, task->probe->length);
    for (uint32_t first = starts.start; first < starts.end && !has_enough_hits(task);
         first += step) {
        const text_range wanted = {first, min_u32(first + step, starts.end)};
        const text_range rivals = {first - min_u32(allowed, first - starts.start),
                                   min_u32(wanted.end + allowed, starts.end)};
        if (!settle_window(task, room, wanted, rivals)) {
            return false;
        }
    }
    return true;
}

static bool settle(verification *task, verifier_room *room, text_range starts)
{
    const uint32_t end = min_u32(starts.end, segment_text_size(task->seg));
    for (uint32_t first = starts.start;
         first < end && !has_enough_hits(task) && enter_document(task, first);
         first = task->document.end + 1) {
        if (task->is_live &&
            !settle_in_document(task, room,
                                (text_range){first, min_u32(end, task->document.end)})) {
            return false;
        }
    }
    return true;
}

/* Each of the sorted candidates is the last of its 2K + 1 starts. */
static bool settle_candidates(verification *task, verifier_room *room)
{
    const u64_vector *candidates = &room->candidates;
    const uint32_t allowed = task->probe->allowed;
    text_range starts = {0, 0};
    for (size_t i = 0; i < candidates->count && !has_enough_hits(task); i++) {
        if (i % PREFETCHED_AT_ONCE == 0) {
            prefetch_candidates(task, candidates, i, 2 * allowed, task->probe->length + allowed);
        }
        const uint32_t last = high_of(candidates->items[i]);
        const uint32_t first = last - min_u32(last, 2 * allowed);
        if (i == 0 || first >= starts.end + allowed) {
            if (!settle(task, room, starts)) {
                return false;
            }
            starts.start = first;
        }
        starts.end = last + 1;
    }
    return settle(task, room, starts);
}

/* Leaves them sorted. */
static bool gather_candidates(const verification *task, verifier_room *room)
{
    room->candidates.count = 0;
    for (size_t i = 0; i < task->seed_count; i++) {
        const seed_locus *seed = &task->seeds[i];
        if (!leaf_pairs_add(&room->candidates, task->seg, seed->at.first, seed->at.end,
                            seed->offset)) {
            return false;
        }
    }
    resolve_candidates(task, task->probe->allowed, &room->candidates);
    return is_sieved(task->probe, task->scheme_size) ? sieve_candidates(task, room)
                                                     : radix_sort_high(&room->candidates);
}

bool verify_edits(verification *task, verifier_room *room)
{
    if ((!task->scans && !gather_candidates(task, room)) ||
        !myers_prepare(&room->matcher, task->probe, whole_seed(task->probe))) {
        return false;
    }
    return task->scans ? settle(task, room, (text_range){0, segment_text_size(task->seg)})
                       : settle_candidates(task, room);
}
