/* What the verification of mismatches and that of edits share. */
#include "query/pattern/verify.h"

#include "base/observe.h"
#include "query/shared/leaf_pairs.h"
#include "tree/text.h"

void resolve_candidates(const verification *task, uint32_t shift, u64_vector *candidates)
{
    leaf_pairs_resolve(candidates, 0, task->index, task->seg, task->one_of_many);
    uint64_t *pairs = candidates->items;
    const size_t count = candidates->count;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t shifted = high_of(pairs[i]) + shift;
        const uint32_t offset = low_of(pairs[i]);
        pairs[kept] = pair_of(shifted - offset, offset);
        kept += shifted >= offset;
    }
    candidates->count = kept;
}

void prefetch_candidates(const verification *task, const u64_vector *candidates, size_t next,
                         uint32_t before, uint32_t after)
{
    const uint32_t last = segment_text_size(task->seg) - 1;
    const size_t end = min_size(next + 2 * (size_t)PREFETCHED_AT_ONCE, candidates->count);
    uint32_t positions[4 * PREFETCHED_AT_ONCE];
    uint32_t count = 0;
    for (size_t i = next > 0 ? next + PREFETCHED_AT_ONCE : 0; i < end; i++) {
        const uint32_t position = high_of(candidates->items[i]);
        positions[count++] = min_u32(position - min_u32(position, before), last);
        positions[count++] = min_u32(position + min_u32(after, CACHE_LINE), last);
    }
    if (count > 0) {
        segment_prefetch_text(task->seg, positions, count);
    }
}

bool enter_document(verification *task, uint32_t position)
{
    if (task->has_document && task->document.start <= position && position <= task->document.end) {
        return true;
    }
    const uint32_t document = segment_document_at(task->seg, position);
    uint64_t number = 0;
    task->document = segment_document_range(task->seg, document);
    task->is_live = !segment_has_removed(task->seg) ||
                    index_number_of(task->index, task->segment_number, document, &number);
    task->has_document = task->document.start <= position && position <= task->document.end &&
                         task->document.end < segment_text_size(task->seg);
    if (!task->has_document) {
        segment_report_damage(task->seg);
    }
    return task->has_document;
}

const uint8_t *read_stretch(const verification *task, text_range range, verifier_room *room)
{
    return !observer_cancels(&task->index->observer) &&
                   vector_reserve(&room->text, range.end - range.start)
               ? segment_text(task->seg, range, room->text.items)
               : NULL;
}

bool add_hit(verification *task, uint32_t position, uint32_t length, uint32_t differences)
{
    pattern_matches *matches = task->matches;
    task->hit_count++;
    matches->hit_count++;
    return matches->only_counts ||
           vector_push(&matches->hits, (pattern_hit){task->segment_number, position, length,
                                                     differences, task->probe->reverse});
}

void verifier_room_free(verifier_room *room)
{
    vector_free(&room->candidates);
    vector_free(&room->passed);
    vector_free(&room->text);
    myers_free(&room->matcher);
    vector_free(&room->starts);
    vector_free(&room->cells);
}
