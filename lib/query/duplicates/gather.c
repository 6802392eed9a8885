/* The passes over the text. One counts the keys of the job's share. Another writes out the
 * fragments whose keys repeat: first those of the text before the share, which count only if the
 * share has their key, and then the share's own. Where the partitions count, one pass writes all.
 */
#include "base/observe.h"
#include "base/parallel.h"
#include "query/duplicates/records.h"

#define BATCH 64       /* fragments whose words of the filter are fetched at once */
#define SHORT_WINDOW 8 /* bytes, which fit a number */
#define CACHED_BLOCK ((size_t)4 << 10)
#define RECENT_WINDOWS ((uint32_t)1 << 17)

typedef enum {
    PASS_COUNT,
    PASS_WRITE_EARLIER,
    PASS_WRITE_SHARE,
    PASS_WRITE_ALL
} pass_kind;

typedef struct gathering gathering;

typedef struct {
    _Alignas(CACHE_LINE) gathering *shared;
    cutter how;
    spill_writer writer;
    byte_vector copy;
    u64_vector recent; /* short windows that this worker has met in this pass, by hash */
    uint64_t repeated_bytes;
    size_t batch_count;
    fragment batch[BATCH];
} gatherer;

struct gathering {
    duplicate_search *search;
    search_round round;
    rolling_hash kmers;
    key_filter filter;
    gatherer *workers;
    pass_kind pass;
    position_range range; /* that the tasks divide */
    _Atomic uint64_t scanned;
    uint64_t total; /* of positions to scan in all passes */
};

static void count_fragment(gatherer *worker, const fragment *found)
{
    key_filter *filter = &worker->shared->filter;
    if (found->minimizer == MOVING_MINIMIZER) {
        filter_add(filter, found->key);
    }
    if (filter_has(filter, found->key, 1)) {
        worker->repeated_bytes +=
            FRAGMENT_HEAD + stretch_bytes(found->windows.windows, worker->how.plan->min_length);
    }
    filter_add(filter, found->key);
}

static void finish_batch(gatherer *worker)
{
    const pass_kind pass = worker->shared->pass;
    key_filter *filter = &worker->shared->filter;
    for (size_t i = 0; i < worker->batch_count; i++) {
        __builtin_prefetch(filter_word(filter, worker->batch[i].key));
    }
    for (size_t i = 0; i < worker->batch_count; i++) {
        const fragment *found = &worker->batch[i];
        if (pass == PASS_COUNT) {
            count_fragment(worker, found);
        } else if (filter_has(filter, found->key, pass == PASS_WRITE_EARLIER ? 1 : 2)) {
            filter_add(filter, found->key);
            fragment_write(worker->shared->search, &worker->writer, found, 0);
        }
    }
    worker->batch_count = 0;
}

static void take_fragment(void *context, const fragment *found)
{
    gatherer *worker = context;
    if (worker->shared->pass == PASS_WRITE_ALL) {
        fragment_write(worker->shared->search, &worker->writer, found, 0);
        return;
    }
    worker->batch[worker->batch_count++] = *found;
    if (worker->batch_count == BATCH) {
        finish_batch(worker);
    }
}

/* Zero is a window too, and belongs in the first slot; so that starts with one that does not. */
static void forget_recent(u64_vector *recent)
{
    if (recent->count > 0) {
        memset(recent->items, 0, recent->count * sizeof *recent->items);
        recent->items[0] = 1;
    }
}

static bool recall_window(u64_vector *recent, uint64_t window)
{
    uint64_t *slot = &recent->items[hash_below(window, (uint32_t)recent->count)];
    const bool is_known = *slot == window;
    *slot = window;
    return is_known;
}

/* Short windows would make a fragment of nearly every position. But there are few different ones,
 * so most are marked here, for being among the worker's recent ones. A worker's tasks ascend, so
 * those are all earlier. */
static void cut_unless_recent(gatherer *worker, stretch whole)
{
    const uint32_t length = worker->how.plan->min_length;
    const size_t size = stretch_bytes(whole.windows, length);
    size_t first = 0;
    bool are_known = false;
    for (size_t at = 0; at <= whole.windows; at++) {
        const bool is_known =
            at == whole.windows
                ? !are_known
                : recall_window(&worker->recent,
                                low_bytes(load_following(whole.text, size, at), length));
        if (is_known == are_known) {
            continue;
        }
        if (are_known) {
            mark_windows(worker->how.by, whole.position + first, at - first);
        } else if (first < at) {
            cut_fragments(&worker->how, stretch_slice(whole, first, at));
        }
        first = at;
        are_known = is_known;
    }
}

static void cut_stretch(void *context, stretch whole)
{
    gatherer *worker = context;
    if (worker->recent.count > 0) {
        cut_unless_recent(worker, whole);
    } else {
        cut_fragments(&worker->how, whole);
    }
}

static void cut_unmarked(void *context, stretch whole)
{
    gatherer *worker = context;
    const mark_set *marks = &worker->shared->search->marks;
    const uint64_t end = whole.position + whole.windows;
    for (uint64_t first = marks_find(marks, false, whole.position, end); first < end;) {
        const uint64_t marked = marks_find(marks, true, first, end);
        cut_stretch(worker, stretch_slice(whole, first - whole.position, marked - whole.position));
        first = marks_find(marks, false, marked, end);
    }
}

static void report_progress(const gathering *shared, uint64_t scanned)
{
    observe_progress(&shared->search->text.index->observer,
                     shared->round == ROUND_CHUNKS ? "looking for long copies"
                                                   : "looking for short copies",
                     scanned, shared->total);
}

/* A task reads and adds only the marks of its own positions, which fill whole words. */
static bool scan_task(void *context, size_t task, unsigned worker)
{
    gathering *shared = context;
    duplicate_search *search = shared->search;
    const uint64_t first = shared->range.first + task * search->plan->task_positions;
    const uint64_t end = min_size(first + search->plan->task_positions, shared->range.end);
    const window_scan scan = {search->plan->min_length, &shared->workers[worker].copy,
                              shared->pass == PASS_WRITE_EARLIER ? cut_stretch : cut_unmarked,
                              &shared->workers[worker]};
    (void)spill_check_memory(&search->site, live_text_scan(&search->text, first, end, &scan));
    finish_batch(&shared->workers[worker]);
    const uint64_t scanned = atomic_fetch_add(&shared->scanned, end - first) + (end - first);
    if (worker == 0) {
        report_progress(shared, scanned);
    }
    return !spill_has_failed(&search->site) && !index_gives_up(search->text.index);
}

static void scan_range(gathering *shared, position_range range)
{
    const duplicate_plan *plan = shared->search->plan;
    shared->range = range;
    report_progress(shared, atomic_load(&shared->scanned)); /* other threads may take every task */
    (void)parallel_for(plan->threads, divide_up(range.end - range.first, plan->task_positions),
                       scan_task, shared);
}

static void run_pass(gathering *shared, pass_kind pass)
{
    duplicate_search *search = shared->search;
    mark_set *marks = &search->marks;
    shared->pass = pass;
    for (unsigned i = 0; i < search->plan->threads; i++) {
        forget_recent(&shared->workers[i].recent);
    }
    if (pass == PASS_WRITE_EARLIER) {
        scan_range(shared, (position_range){0, marks->range.first});
        return;
    }
    for (size_t zone = 0; zone < marks->zone_count && !spill_has_failed(&search->site); zone++) {
        marks_load(marks, zone);
        scan_range(shared, marks->loaded);
    }
}

/* In the share. A fragment of minimizers has about half as many windows as a window has k-mers. */
static uint64_t expected_fragments(const gathering *shared)
{
    const duplicate_search *search = shared->search;
    const duplicate_plan *plan = search->plan;
    const uint64_t positions = search->marks.range.end - search->marks.range.first;
    return min_size(search->text.index->document_count, positions / plan->min_length) +
           (shared->round == ROUND_CHUNKS
                ? positions / plan->chunk_spacing
                : 2 * positions / (plan->min_length - plan->kmer_length + 2));
}

static bool prepare_workers(gathering *shared)
{
    const duplicate_plan *plan = shared->search->plan;
    const bool by_minimizers = shared->round == ROUND_MINIMIZERS;
    const size_t recent = min_size(RECENT_WINDOWS, shared->search->marks.range.end / 8 + 2);
    for (unsigned i = 0; i < plan->threads; i++) {
        gatherer *worker = &shared->workers[i];
        worker->shared = shared;
        worker->how = (cutter){.plan = plan,
                               .kmers = by_minimizers ? &shared->kmers : NULL,
                               .by = marker_of(&shared->search->marks, i),
                               .visit = take_fragment,
                               .context = worker};
        if (by_minimizers && plan->min_length <= SHORT_WINDOW &&
            !vector_init(&worker->recent, recent)) {
            return false;
        }
    }
    return true;
}

/* Generous guesses at bytes. */
typedef struct {
    uint64_t written;
    uint64_t matched; /* of the fragments whose keys repeat, with their text */
} volume;

static volume counted_volume(const gathering *shared)
{
    const duplicate_search *search = shared->search;
    uint64_t bytes = search->marks.range.first / 2;
    for (unsigned i = 0; i < search->plan->threads; i++) {
        bytes += 2 * shared->workers[i].repeated_bytes;
    }
    return (volume){bytes, bytes};
}

/* Before any count, as if a third of the keys repeated. */
static volume uncounted_volume(const gathering *shared)
{
    const uint64_t fragments = expected_fragments(shared);
    const uint64_t text =
        shared->search->marks.range.end + fragments * shared->search->plan->min_length;
    return (volume){fragments * FRAGMENT_HEAD, text / 3};
}

static spill *write_fragments(gathering *shared, volume expected)
{
    duplicate_search *search = shared->search;
    const duplicate_plan *plan = search->plan;
    const size_t most_buffers = plan->worker_memory / 2;
    const size_t count =
        min_size(expected.matched / plan->partition_bytes + 1, spill_most_partitions(most_buffers));
    spill *partitions =
        spill_new(&search->site, count,
                  min_size(plan->unspilled_memory, 8 * expected.written + plan->partition_bytes));
    /* Blocks that stay in memory cost no system call, and so can be small enough for the cache. */
    const size_t buffers = expected.written <= plan->unspilled_memory
                               ? min_size(most_buffers, count * CACHED_BLOCK)
                               : most_buffers;
    bool is_open = partitions != NULL;
    for (unsigned i = 0; i < plan->threads && is_open; i++) {
        is_open = spill_writer_open(&shared->workers[i].writer, partitions, buffers);
    }
    if (is_open && counts_in_partitions(search)) {
        run_pass(shared, PASS_WRITE_ALL);
    } else if (is_open) {
        run_pass(shared, PASS_WRITE_EARLIER);
        run_pass(shared, PASS_WRITE_SHARE);
    }
    for (unsigned i = 0; i < plan->threads; i++) {
        spill_writer_close(&shared->workers[i].writer);
    }
    return partitions;
}

static spill *run_passes(gathering *shared)
{
    duplicate_search *search = shared->search;
    const position_range share = search->marks.range;
    shared->total = share.end;
    if (counts_in_partitions(search)) {
        return write_fragments(shared, uncounted_volume(shared));
    }
    const size_t words = filter_words_for(expected_fragments(shared), search->plan->filter_memory);
    if (!spill_check_memory(&search->site, vector_init(&shared->filter.words, words))) {
        return NULL;
    }
    shared->total += share.end - share.first;
    run_pass(shared, PASS_COUNT);
    return write_fragments(shared, counted_volume(shared));
}

spill *gather_fragments(duplicate_search *search, search_round round)
{
    const duplicate_plan *plan = search->plan;
    gathering shared = {
        .search = search, .round = round, .workers = workers_new(plan->threads, sizeof(gatherer))};
    if (!spill_check_memory(&search->site, shared.workers != NULL)) {
        return NULL;
    }
    rolling_init(&shared.kmers, plan->kmer_length, 0, plan->hash_bits);
    spill *partitions =
        spill_check_memory(&search->site, prepare_workers(&shared)) ? run_passes(&shared) : NULL;
    for (unsigned i = 0; i < plan->threads; i++) {
        vector_free(&shared.workers[i].recent);
        vector_free(&shared.workers[i].copy);
    }
    free(shared.workers);
    vector_free(&shared.filter.words);
    if (spill_has_failed(&search->site)) {
        spill_free(partitions);
        return NULL;
    }
    return partitions;
}
