#include "query/shared/hits.h"

#include "query/shared/leaf_pairs.h"
#include "query/shared/limit.h"

#define RESOLVED_AT_ONCE ((uint32_t)1 << 16)

bool hits_init(hit_set *hits, const sufdb_index *index, uint64_t limit)
{
    *hits = (hit_set){.index = index, .limit = limit};
    if (!vector_init(&hits->segments, index->segments.count)) {
        return false;
    }
    for (size_t i = 0; i < hits->segments.count; i++) {
        hits->segments.items[i].beyond = UINT32_MAX;
    }
    return true;
}

/* Keeps only the first `limit` hits. A segment with removed documents keeps all, since the first
 * ones may turn out to be in those. */
static bool trim(const hit_set *hits, uint32_t segment_number)
{
    segment_hits *own = &hits->segments.items[segment_number];
    if (!is_worth_trimming(own->pairs.count, hits->limit) ||
        segment_has_removed(index_segment(hits->index, segment_number))) {
        return true;
    }
    if (!radix_sort_high(&own->pairs)) {
        return false;
    }
    own->pairs.count = own->resolved = hits->limit;
    own->beyond = high_of(*vector_last(&own->pairs));
    return true;
}

/* Turns the leaves that have been added into hits. */
static bool resolve(const hit_set *hits, uint32_t segment_number)
{
    segment_hits *own = &hits->segments.items[segment_number];
    if (own->resolved == own->pairs.count) {
        return true;
    }
    leaf_pairs_resolve(&own->pairs, own->resolved, hits->index,
                       index_segment(hits->index, segment_number), hits->one_of_many);
    if (own->beyond != UINT32_MAX) {
        uint64_t *next = own->pairs.items + own->resolved;
        for (size_t i = own->resolved; i < own->pairs.count; i++) {
            *next = own->pairs.items[i];
            next += high_of(*next) < own->beyond; /* keeps it, without a branch */
        }
        own->pairs.count = (size_t)(next - own->pairs.items);
    }
    own->resolved = own->pairs.count;
    return trim(hits, segment_number);
}

bool hits_add(hit_set *hits, uint32_t segment_number, uint32_t position, uint32_t tag)
{
    segment_hits *own = &hits->segments.items[segment_number];
    if (!resolve(hits, segment_number) ||
        (position < own->beyond && !vector_push(&own->pairs, pair_of(position, tag)))) {
        return false;
    }
    own->resolved = own->pairs.count;
    return trim(hits, segment_number);
}

bool hits_add_leaves(hit_set *hits, uint32_t segment_number, uint32_t first, uint32_t end,
                     uint32_t tag)
{
    const segment *seg = index_segment(hits->index, segment_number);
    segment_hits *own = &hits->segments.items[segment_number];
    index_expect_leaves(hits->index, end - first);
    if (hits->limit == 0 && !vector_reserve(&own->pairs, end - first)) {
        return false;
    }
    const uint32_t step = segment_is_compressed(seg) ? RESOLVED_AT_ONCE : TRIM_SLACK;
    for (; first < end; first += step) {
        if (!leaf_pairs_add(&own->pairs, seg, first, min_u32(first + step, end), tag) ||
            (own->pairs.count - own->resolved >= step && !resolve(hits, segment_number))) {
            return false;
        }
    }
    return true;
}

bool hits_sort(hit_set *hits)
{
    for (uint32_t i = 0; i < hits->segments.count; i++) {
        if (!resolve(hits, i) || !radix_sort_high(&hits->segments.items[i].pairs)) {
            return false;
        }
    }
    return true;
}

size_t hits_find(const hit_set *hits, uint32_t segment_number, uint32_t position)
{
    const u64_vector *pairs = &hits->segments.items[segment_number].pairs;
    size_t low = 0;
    for (size_t high = pairs->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (high_of(pairs->items[middle]) < position) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* False once the visitor or the limit has ended the visit. */
static bool visit_run(const hit_set *hits, const document_run *run, uint64_t *visited,
                      hit_visitor *visit, void *context)
{
    const segment *seg = index_segment(hits->index, run->segment);
    const text_range documents = run_range(seg, run);
    const uint64_t *pairs = hits->segments.items[run->segment].pairs.items;
    const size_t end = hits_find(hits, run->segment, documents.end + 1);
    uint32_t document = 0;
    uint32_t start = 0;
    uint32_t next_start = 0;
    for (size_t i = hits_find(hits, run->segment, documents.start); i < end; i++) {
        const uint32_t position = high_of(pairs[i]);
        if (position >= next_start) {
            document = segment_document_at(seg, position);
            const text_range range = segment_document_range(seg, document);
            start = range.start;
            next_start = range.end + 1;
        }
        if (document - run->first >= run->count || position < start || position >= next_start) {
            segment_report_damage(seg);
            return false;
        }
        const sufdb_place place = {run->number + (document - run->first), position - start};
        if (!visit(context, place, low_of(pairs[i])) || ++*visited == hits->limit) {
            return false;
        }
    }
    return true;
}

sufdb_status hits_visit(hit_set *hits, hit_visitor *visit, void *context, sufdb_error *error)
{
    const sufdb_index *index = hits->index;
    TRY(index_result(index, check_memory(hits_sort(hits), error), error));
    uint64_t visited = 0;
    for (size_t i = 0; i < index->runs.count; i++) {
        const document_run *run = &index->runs.items[i];
        if (hits->segments.items[run->segment].pairs.count > 0 &&
            !visit_run(hits, run, &visited, visit, context)) {
            break;
        }
    }
    return index_result(index, SUFDB_OK, error);
}

void hits_free(hit_set *hits)
{
    for (size_t i = 0; i < hits->segments.count; i++) {
        vector_free(&hits->segments.items[i].pairs);
    }
    vector_free(&hits->segments);
}
