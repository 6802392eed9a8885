/* sufdb_find_matches. Threads find each task's maximal exact matches in every segment. The calling
 * thread takes the tasks in order, and sorts and reports the matches that no later task can
 * precede.
 *
 * For maximal unique matches (MUMs) it filters a whole strand's first, without the tree. A match's
 * string occurs a second time in the index just if another match covers it in the query, and a
 * second time in the query just if another covers it in the index. */
#include "base/parallel.h"
#include "query/match/seeds.h"
#include "query/shared/limit.h"

#define DEFAULT_MIN_LENGTH 20

typedef struct {
    matching_job job;
    match_list found[MAX_SLOTS]; /* by the tasks in progress */
    match_list gathered;         /* of the current strand, and not yet reported */
    sufdb_match_visitor *visit;
    void *context;
    uint64_t visited;
    bool has_memory;
} match_search;

static int compare_places(sufdb_place a, sufdb_place b)
{
    return a.document != b.document ? order_of(a.document, b.document)
                                    : order_of(a.offset, b.offset);
}

static int by_start_then_place(const void *a, const void *b)
{
    const strand_match *left = a;
    const strand_match *right = b;
    const int order = left->start != right->start ? order_of(left->start, right->start)
                                                  : compare_places(left->place, right->place);
    return order != 0 ? order : order_of(left->length, right->length);
}

static int in_reported_order(const void *a, const void *b)
{
    const int order =
        order_of(((const strand_match *)a)->strand, ((const strand_match *)b)->strand);
    return order != 0 ? order : by_start_then_place(a, b);
}

static int by_start_longest_first(const void *a, const void *b)
{
    const strand_match *left = a;
    const strand_match *right = b;
    return left->start != right->start ? order_of(left->start, right->start)
                                       : order_of(right->length, left->length);
}

static int by_place_longest_first(const void *a, const void *b)
{
    const strand_match *left = a;
    const strand_match *right = b;
    const int order = compare_places(left->place, right->place);
    return order != 0 ? order : order_of(right->length, left->length);
}

static sufdb_place end_of(const strand_match *match, bool in_query)
{
    return in_query ? (sufdb_place){0, (uint64_t)match->start + match->length}
                    : (sufdb_place){match->place.document, match->place.offset + match->length};
}

/* Drops each match that another covers, in the query or in the index. In order of their starts, a
 * match is covered if it ends no later than one before it, or if the next has the same extent. */
static void drop_covered(match_list *matches, bool in_query)
{
    int (*const compare)(const void *, const void *) =
        in_query ? by_start_longest_first : by_place_longest_first;
    vector_sort(matches, compare);
    sufdb_place furthest = {0};
    size_t kept = 0;
    for (size_t i = 0; i < matches->count; i++) {
        const strand_match match = matches->items[i];
        if (compare_places(end_of(&match, in_query), furthest) > 0) {
            furthest = end_of(&match, in_query);
            if (i + 1 == matches->count || compare(&match, &matches->items[i + 1]) != 0) {
                matches->items[kept++] = match;
            }
        }
    }
    matches->count = kept;
}

/* Reports the gathered matches that start before `bound`, and keeps the others. */
static bool report_before(match_search *search, const query_strand *strand, uint32_t bound)
{
    match_list *matches = &search->gathered;
    vector_sort(matches, by_start_then_place);
    size_t kept = 0;
    for (size_t i = 0; i < matches->count; i++) {
        const strand_match match = matches->items[i];
        if (match.start >= bound) {
            matches->items[kept++] = match;
        } else if (!search->visit(search->context,
                                  &(sufdb_match){strand->query, match.start, match.place,
                                                 match.length, strand->reverse}) ||
                   ++search->visited == search->job.options.limit) {
            return false;
        }
    }
    matches->count = kept;
    return true;
}

/* A match is found by the slice that has its first seed, which starts within its first
 * `min_length` bytes. So the forward strand's can go out slice by slice. The reverse strand's are
 * ordered from its other end, and uniqueness depends on all of them. */
static bool finish_slice(match_search *search, const query_slice *slice)
{
    const matching_job *job = &search->job;
    const query_strand *strand = &job->strands.items[slice->strand];
    match_list *matches = &search->gathered;
    if (!slice_ends_strand(job, slice)) {
        return strand->reverse || job->options.unique ||
               report_before(search, strand, slice->end - min_u32(slice->end, job->min_length));
    }
    if (job->options.unique) {
        drop_covered(matches, true);
        drop_covered(matches, false);
    }
    return report_before(search, strand, UINT32_MAX);
}

/* What one task has found. With a limit it is cut down to that many whenever it has doubled. */
typedef struct {
    const matching_job *job;
    match_list found;
    strand_match beyond; /* those from this one on cannot be within the limit */
} task_matches;

static bool take_match(void *context, const strand_match *in_strand)
{
    task_matches *task = context;
    const sufdb_match_options *options = &task->job->options;
    const query_strand *strand = &task->job->strands.items[in_strand->strand];
    match_list *found = &task->found;
    strand_match match = *in_strand;
    if (strand->reverse) { /* from here on it starts where it does in the query */
        match.start = (uint32_t)strand->text.length - match.start - match.length;
    }
    if (in_reported_order(&match, &task->beyond) >= 0) {
        return true;
    }
    if (!options->unique && is_worth_trimming(found->count, options->limit)) {
        vector_sort(found, in_reported_order);
        task->beyond = found->items[options->limit];
        found->count = options->limit;
    }
    return vector_push(found, match);
}

static bool find_task_matches(void *context, size_t number, unsigned slot)
{
    match_search *search = context;
    const matching_job *job = &search->job;
    /* The list is a copy, since slots share cache lines. */
    task_matches task = {job, search->found[slot], {.strand = SIZE_MAX}};
    bool has_memory = true;
    task.found.count = 0;
    for (size_t i = job->task_starts.items[number]; i < job->task_starts.items[number + 1]; i++) {
        for (uint32_t s = 0; s < job->index->segments.count && has_memory; s++) {
            has_memory =
                visit_slice_matches(job, &job->slices.items[i], s, (match_sink){take_match, &task});
        }
    }
    search->found[slot] = task.found;
    return has_memory;
}

static bool gather_task_matches(void *context, size_t task, unsigned slot)
{
    match_search *search = context;
    const matching_job *job = &search->job;
    const match_list *found = &search->found[slot];
    size_t next = 0;
    for (size_t i = job->task_starts.items[task]; i < job->task_starts.items[task + 1]; i++) {
        const query_slice *slice = &job->slices.items[i];
        for (; next < found->count && found->items[next].strand == slice->strand &&
               search->has_memory;
             next++) {
            search->has_memory = vector_push(&search->gathered, found->items[next]);
        }
        if (!search->has_memory || index_result(job->index, SUFDB_OK, NULL) != SUFDB_OK ||
            !finish_slice(search, slice)) {
            return false;
        }
    }
    return true;
}

sufdb_status sufdb_find_matches(const sufdb_index *index, const sufdb_bytes *queries,
                                size_t query_count, const sufdb_match_options *options,
                                sufdb_match_visitor *visit, void *context, sufdb_error *error)
{
    if (options != NULL && options->whole) {
        return fail(error, SUFDB_ERROR_ARGUMENT, "only overlap counts short whole matches");
    }
    match_search search = {.visit = visit, .context = context, .has_memory = true};
    sufdb_status status = matching_prepare(&search.job, index, queries, query_count, options,
                                           DEFAULT_MIN_LENGTH, error);
    if (status == SUFDB_OK) {
        const bool found = pipeline_run(search.job.threads, matching_task_count(&search.job),
                                        find_task_matches, gather_task_matches, &search);
        status = index_result(index, check_memory(found && search.has_memory, error), error);
    }
    for (size_t i = 0; i < COUNT_OF(search.found); i++) {
        vector_free(&search.found[i]);
    }
    vector_free(&search.gathered);
    matching_free(&search.job);
    return status;
}
