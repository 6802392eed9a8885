/* Listing occurrences, in document order.
 *
 * Many patterns are cut into groups. Any thread finds and sorts a group's hits and holds them, and
 * the calling thread delivers the groups in order. A group holds only so many hits. At the pattern
 * that would pass that bound it stops, and the calling thread does the rest of the group itself,
 * handing the hits straight to the visitor. */
#include "base/parallel.h"
#include "query/pattern/finder.h"
#include "query/pattern/first_hits.h"
#include "query/pattern/pattern.h"
#include "query/shared/hits.h"

#define MAX_HELD_HITS ((size_t)1 << 18)

typedef struct {
    size_t pattern;
    sufdb_hit hit;
} held_hit;

typedef struct {
    pattern_finder finder;
    size_t first; /* the group is the patterns [first, end) */
    size_t end;
    size_t next;             /* the first whose hits are not held ... */
    pattern_matches matches; /* ... and its matches */
    VECTOR(held_hit) held;
    sufdb_status status;
    sufdb_error error;
} located_group;

typedef struct {
    const sufdb_index *index;
    const sufdb_bytes *patterns;
    size_t pattern_count;
    const sufdb_search *search;
    sufdb_pattern_hit_visitor *visit;
    void *context;
    size_t group_size;
    VECTOR(located_group) slots;
    bool wants_more;
    sufdb_status status;
    sufdb_error *error;
} locate_job;

typedef struct {
    locate_job *job; /* NULL while the hits are to be held */
    located_group *group;
} hit_target;

/* A tag numbers the loci, and after them the hits. */
static bool take_hit(void *context, sufdb_place place, uint32_t tag)
{
    const hit_target *target = context;
    located_group *group = target->group;
    const pattern_matches *matches = &group->matches;
    sufdb_hit hit;
    if (tag < matches->loci.count) {
        const pattern_locus *locus = &matches->loci.items[tag];
        hit = (sufdb_hit){place, locus->at.depth, locus->mismatches, locus->reverse};
    } else {
        const pattern_hit *found = &matches->hits.items[tag - matches->loci.count];
        hit = (sufdb_hit){place, found->length, found->differences, found->reverse};
    }
    locate_job *job = target->job;
    if (job == NULL) {
        group->held.items[group->held.count++] = (held_hit){group->next, hit};
        return group->held.count < group->held.capacity;
    }
    job->wants_more = job->visit(job->context, group->next, &hit);
    return job->wants_more;
}

/* Hits at one position keep the order of these calls. */
static bool gather_strand(hit_set *hits, const pattern_matches *matches, bool reverse)
{
    const uint32_t loci = (uint32_t)matches->loci.count;
    bool has_memory = true;
    for (uint32_t i = 0; i < loci && has_memory; i++) {
        const pattern_locus *locus = &matches->loci.items[i];
        has_memory = locus->reverse != reverse || hits_add_locus(hits, locus, i);
    }
    for (uint32_t i = 0; i < matches->hits.count && has_memory; i++) {
        const pattern_hit *hit = &matches->hits.items[i];
        has_memory =
            hit->reverse != reverse || hits_add(hits, hit->segment, hit->position, loci + i);
    }
    return has_memory;
}

/* Sorts the hits of the group's next pattern, and passes them to the target. */
static sufdb_status list_matches(hit_target target)
{
    located_group *group = target.group;
    const pattern_finder *finder = &group->finder;
    const pattern_matches *matches = &group->matches;
    const size_t tags = matches->loci.count + matches->hits.count;
    if (tags > UINT32_MAX) {
        return fail(&group->error, SUFDB_ERROR_LIMIT, "the pattern has too many hits to list");
    }
    if (tags == 0) {
        return index_result(finder->index, SUFDB_OK, &group->error);
    }
    hit_set hits;
    const bool has_set = hits_init(&hits, finder->index, finder->search->limit);
    hits.one_of_many = finder->one_of_many;
    const sufdb_status status =
        has_set && gather_strand(&hits, matches, false) && gather_strand(&hits, matches, true)
            ? hits_visit(&hits, take_hit, &target, &group->error)
            : fail_memory(&group->error);
    hits_free(&hits);
    return status;
}

static sufdb_status find_next(located_group *group)
{
    const bool is_found = finder_find(&group->finder, group->next - group->first, &group->matches);
    return index_result(group->finder.index, check_memory(is_found, &group->error), &group->error);
}

static sufdb_status hold_group(const locate_job *job, located_group *group)
{
    TRY(check_memory(
        finder_start(&group->finder, job->patterns + group->first, group->end - group->first),
        &group->error));
    for (; group->next < group->end; group->next++) {
        TRY(find_next(group));
        const uint64_t all = count_matches(job->index, &group->matches);
        const size_t count = job->search->limit > 0 ? min_size(all, job->search->limit) : all;
        /* With one thread, holding hits would gain nothing. */
        if (job->slots.count == 1 || group->held.count + count > MAX_HELD_HITS) {
            break;
        }
        TRY(check_memory(vector_reserve(&group->held, count), &group->error));
        TRY(list_matches((hit_target){NULL, group}));
    }
    return SUFDB_OK;
}

/* A failure is reported in its turn, after the hits that come before it. */
static bool produce_group(void *context, size_t task, unsigned slot)
{
    const locate_job *job = context;
    located_group *group = &job->slots.items[slot];
    group->finder.index = job->index;
    group->finder.search = job->search;
    group->finder.one_of_many = job->slots.count > 1;
    group->first = group->next = task * job->group_size;
    group->end = min_size(group->first + job->group_size, job->pattern_count);
    group->held.count = 0;
    group->matches.limit = job->search->limit;
    group->status = hold_group(job, group);
    return true;
}

static sufdb_status deliver_group(locate_job *job, located_group *group)
{
    for (size_t i = 0; i < group->held.count && job->wants_more; i++) {
        const held_hit *held = &group->held.items[i];
        job->wants_more = job->visit(job->context, held->pattern, &held->hit);
    }
    TRY(group->status);
    group->finder.one_of_many = false; /* the others will soon be waiting for this one */
    while (group->next < group->end && job->wants_more) {
        TRY(list_matches((hit_target){job, group}));
        if (++group->next < group->end && job->wants_more) {
            TRY(find_next(group));
        }
    }
    return SUFDB_OK;
}

static bool consume_group(void *context, size_t task, unsigned slot)
{
    (void)task;
    locate_job *job = context;
    located_group *group = &job->slots.items[slot];
    if (deliver_group(job, group) != SUFDB_OK) {
        job->status = fail_as(job->error, &group->error);
    }
    return job->status == SUFDB_OK && job->wants_more;
}

static sufdb_status locate_checked(locate_job *job)
{
    TRY(finder_plan(job->index, job->patterns, job->pattern_count, job->search, &job->group_size,
                    job->error));
    const size_t groups = divide_up(job->pattern_count, job->group_size);
    const unsigned threads = groups > 1 ? (unsigned)min_size(index_threads(job->index), groups) : 1;
    TRY(check_memory(vector_init(&job->slots, pipeline_slots(threads)), job->error));
    (void)pipeline_run(threads, groups, produce_group, consume_group, job);
    for (size_t i = 0; i < job->slots.count; i++) {
        finder_free(&job->slots.items[i].finder);
        matches_free(&job->slots.items[i].matches);
        vector_free(&job->slots.items[i].held);
    }
    vector_free(&job->slots);
    return job->status;
}

sufdb_status sufdb_locate_many(const sufdb_index *index, const sufdb_bytes *patterns,
                               size_t pattern_count, const sufdb_search *search,
                               sufdb_pattern_hit_visitor *visit, void *context, sufdb_error *error)
{
    TRY(search_resolve(&search, error));
    locate_job job = {.index = index,
                      .patterns = patterns,
                      .search = search,
                      .visit = visit,
                      .context = context,
                      .wants_more = true,
                      .error = error};
    sufdb_error refusal;
    while (job.pattern_count < pattern_count &&
           pattern_check(index, patterns[job.pattern_count], search, &refusal) == SUFDB_OK) {
        job.pattern_count++;
    }
    TRY(locate_checked(&job));
    return job.wants_more && job.pattern_count < pattern_count ? fail_as(error, &refusal)
                                                               : SUFDB_OK;
}

typedef struct {
    sufdb_hit_visitor *visit;
    void *context;
} lone_visitor;

static bool visit_lone(void *context, size_t pattern, const sufdb_hit *hit)
{
    (void)pattern;
    const lone_visitor *visitor = context;
    return visitor->visit(visitor->context, hit);
}

sufdb_status sufdb_locate(const sufdb_index *index, sufdb_bytes pattern, const sufdb_search *search,
                          sufdb_hit_visitor *visit, void *context, sufdb_error *error)
{
    lone_visitor visitor = {visit, context};
    return sufdb_locate_many(index, &pattern, 1, search, visit_lone, &visitor, error);
}
