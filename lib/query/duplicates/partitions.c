/* Matching the fragments of each partition with one another.
 *
 * A worker reads a partition and holds the earliest of each set of equal fragments; the others it
 * marks. It then sorts those that it holds by key, and matches the windows of each key.
 *
 * If the different fragments outgrow the worker's memory, it divides the partition into smaller
 * ones by key. That does not help if most of them have one key, as when boilerplate stands in
 * millions of different surroundings. Then it cuts the fragments again, by another hash of longer
 * k-mers. Either way equal windows, which were in one partition, again come to be in one. */
#include "base/observe.h"
#include "base/parallel.h"
#include "base/radix.h"
#include "query/duplicates/pairs.h"
#include "query/duplicates/records.h"
#include "query/duplicates/windows.h"

#define LEAST_SLOTS 64
#define MOST_DIVISIONS 64 /* of one partition */

typedef struct {
    uint64_t position;
    size_t text_offset;
    uint32_t windows;
    uint32_t key;
    uint32_t minimizer;
} held_fragment;

/* Besides its text: itself, up to four slots, two words for sorting, and its place in a group. */
#define HELD_OVERHEAD (sizeof(held_fragment) + 6 * sizeof(uint64_t) + sizeof(fragment))

/* The partitions that one was divided into. */
typedef struct {
    spill *partitions;
    size_t next;
    uint32_t kmer_length; /* by which their fragments were cut */
} division;

typedef struct {
    _Alignas(CACHE_LINE) duplicate_search *search;
    search_round round;
    byte_vector block;
    key_filter filter; /* with counts_in_partitions */
    VECTOR(held_fragment) held;
    byte_vector texts;
    u64_vector slots; /* pairs of a hash and one more than a number in `held`; 0 if empty */
    u64_vector order; /* pairs of a key and a number in `held` */
    VECTOR(fragment) group;
    window_table table;
    VECTOR(division) divisions; /* a stack */
} matcher;

static fragment held_at(const matcher *worker, size_t number)
{
    const held_fragment *held = &worker->held.items[number];
    return (fragment){{worker->texts.items + held->text_offset, held->position, held->windows},
                      held->key,
                      held->minimizer};
}

/* Gives the table `count` slots, a power of two. */
static bool resize_slots(matcher *worker, size_t count)
{
    u64_vector slots = {0};
    if (!vector_init(&slots, count)) {
        return false;
    }
    for (size_t i = 0; i < worker->slots.count; i++) {
        const uint64_t pair = worker->slots.items[i];
        size_t at = high_of(pair) & (count - 1);
        while (pair != 0 && slots.items[at] != 0) {
            at = (at + 1) & (count - 1);
        }
        slots.items[at] |= pair;
    }
    vector_free(&worker->slots);
    worker->slots = slots;
    return true;
}

/* False when memory is out. */
static bool hold_fragment(matcher *worker, const fragment *found)
{
    if (2 * worker->held.count >= worker->slots.count &&
        !resize_slots(worker, max_size(2 * worker->slots.count, LEAST_SLOTS))) {
        return false;
    }
    const duplicate_plan *plan = worker->search->plan;
    const stretch *windows = &found->windows;
    const size_t size = stretch_bytes(windows->windows, plan->min_length);
    const uint32_t hash = worker->round == ROUND_CHUNKS ? (uint32_t)found->key
                                                        : high_of(stretch_hash(plan, *windows));
    const size_t mask = worker->slots.count - 1;
    size_t at = hash & mask;
    for (; worker->slots.items[at] != 0; at = (at + 1) & mask) {
        held_fragment *held = &worker->held.items[low_of(worker->slots.items[at]) - 1];
        if (high_of(worker->slots.items[at]) == hash && held->windows == windows->windows &&
            memcmp(worker->texts.items + held->text_offset, windows->text, size) == 0) {
            mark_windows(worker->table.by, max_size(held->position, windows->position),
                         held->windows);
            held->position = min_size(held->position, windows->position);
            return true;
        }
    }
    worker->slots.items[at] = pair_of(hash, (uint32_t)worker->held.count + 1);
    return vector_push(&worker->held,
                       (held_fragment){windows->position, worker->texts.count, windows->windows,
                                       (uint32_t)found->key, found->minimizer}) &&
           bytes_append(&worker->texts, windows->text, size);
}

/* Two are always held, so that dividing a partition comes to an end. */
static bool is_full(const matcher *worker)
{
    const size_t count = worker->held.count;
    return count > INT32_MAX / 2 || (count > 2 && worker->texts.count + count * HELD_OVERHEAD >
                                                      worker->search->plan->worker_memory / 2);
}

static int compare_positions(const void *a, const void *b)
{
    return order_of(((const fragment *)a)->windows.position,
                    ((const fragment *)b)->windows.position);
}

/* Those of `order` in [first, end). False when memory is out. */
static bool match_group(matcher *worker, size_t first, size_t end)
{
    const duplicate_plan *plan = worker->search->plan;
    bool suits_pairs = end - first <= plan->paired_limit;
    worker->group.count = 0;
    for (size_t i = first; i < end; i++) {
        const fragment member = held_at(worker, low_of(worker->order.items[i]));
        suits_pairs &= member.minimizer != MOVING_MINIMIZER;
        if (!vector_push(&worker->group, member)) {
            return false;
        }
    }
    if (suits_pairs) {
        match_pairs(worker->table.by, plan->min_length, worker->group.items, worker->group.count);
        return true;
    }
    vector_sort(&worker->group, compare_positions);
    return match_windows(&worker->table, worker->group.items, (uint32_t)worker->group.count);
}

/* False when memory is out. */
static bool match_held(matcher *worker)
{
    u64_vector *order = &worker->order;
    order->count = 0;
    for (uint32_t i = 0; i < worker->held.count; i++) {
        if (!vector_push(order, pair_of(worker->held.items[i].key, i))) {
            return false;
        }
    }
    if (!radix_sort_high(order)) {
        return false;
    }
    for (size_t first = 0, end = 0; first < order->count; first = end) {
        while (end < order->count && high_of(order->items[end]) == high_of(order->items[first])) {
            end++;
        }
        if (!match_group(worker, first, end)) {
            return false;
        }
    }
    return true;
}

/* Whether over half of the held fragments have the same key, by Boyer and Moore's majority vote. */
static bool has_dominant_key(const matcher *worker)
{
    uint32_t candidate = 0;
    size_t lead = 0;
    for (size_t i = 0; i < worker->held.count; i++) {
        candidate = lead == 0 ? worker->held.items[i].key : candidate;
        lead = worker->held.items[i].key == candidate ? lead + 1 : lead - 1;
    }
    size_t votes = 0;
    for (size_t i = 0; i < worker->held.count; i++) {
        votes += worker->held.items[i].key == candidate;
    }
    return 2 * votes > worker->held.count;
}

typedef struct {
    const duplicate_search *search;
    spill_writer writer;
    cutter how; /* without k-mers if the fragments stay as they are */
    unsigned depth;
} divider;

static void write_divided(void *context, const fragment *found)
{
    divider *into = context;
    fragment_write(into->search, &into->writer, found, into->depth);
}

static void divide_fragment(divider *into, const fragment *found)
{
    if (into->how.kmers != NULL) {
        cut_fragments(&into->how, found->windows);
    } else {
        write_divided(into, found);
    }
}

/* Moves the held fragments and the rest of `source` to new partitions on the stack. With `recuts`,
 * it cuts them again by k-mers of `kmer_length`. */
static void divide_partition(matcher *worker, fragment_source *source, uint32_t kmer_length,
                             bool recuts)
{
    spill_site *site = &worker->search->site;
    const duplicate_plan *plan = worker->search->plan;
    const size_t buffers = plan->worker_memory / 8;
    spill *partitions =
        spill_new(site, min_size(spill_most_partitions(buffers), MOST_DIVISIONS), 0);
    if (partitions == NULL ||
        !spill_check_memory(
            site, vector_push(&worker->divisions, (division){partitions, 0, kmer_length}))) {
        spill_free(partitions);
        return;
    }
    rolling_hash kmers;
    divider into = {.search = worker->search,
                    .how = {plan, recuts ? &kmers : NULL, worker->table.by, write_divided, &into},
                    .depth = (unsigned)worker->divisions.count};
    rolling_init(&kmers, kmer_length, into.depth, plan->hash_bits);
    if (spill_writer_open(&into.writer, partitions, buffers)) {
        for (size_t i = 0; i < worker->held.count; i++) {
            const fragment held = held_at(worker, i);
            divide_fragment(&into, &held);
        }
        for (const fragment *found; (found = fragment_next(source)) != NULL;) {
            divide_fragment(&into, found);
        }
    }
    spill_writer_close(&into.writer);
}

/* Matches the partition, or divides it. */
static void match_partition(matcher *worker, const spill *partitions, size_t partition,
                            uint32_t kmer_length)
{
    spill_site *site = &worker->search->site;
    const uint32_t min_length = worker->search->plan->min_length;
    fragment_source source = {.search = worker->search,
                              .reader = spill_read(partitions, partition, &worker->block)};
    u64_vector *words = &worker->filter.words;
    if (words->count > 0 && worker->divisions.count == 0) {
        memset(words->items, 0, words->count * sizeof *words->items);
        fragment_count_keys(&source, &worker->filter);
    }
    worker->held.count = 0;
    worker->texts.count = 0;
    if (worker->slots.count > 0) {
        memset(worker->slots.items, 0, worker->slots.count * sizeof *worker->slots.items);
    }
    bool is_divisible = true;
    for (const fragment *found; (found = fragment_next(&source)) != NULL;) {
        if (!spill_check_memory(site, hold_fragment(worker, found))) {
            return;
        }
        if (!is_divisible || !is_full(worker)) {
            continue;
        }
        if (!has_dominant_key(worker)) {
            divide_partition(worker, &source, kmer_length, false);
            return;
        }
        /* If the key is a hash of all the bytes already, these are few, or their hashes collide. */
        is_divisible = worker->round == ROUND_MINIMIZERS && kmer_length < min_length;
        if (is_divisible) {
            divide_partition(worker, &source, min_length - (min_length - kmer_length) / 2, true);
            return;
        }
    }
    if (worker->round == ROUND_MINIMIZERS) {
        (void)spill_check_memory(site, match_held(worker));
    }
}

typedef struct {
    const spill *partitions;
    matcher *workers;
    atomic_size_t matched;
} matching;

static bool match_task(void *context, size_t task, unsigned number)
{
    matching *shared = context;
    matcher *worker = &shared->workers[number];
    duplicate_search *search = worker->search;
    match_partition(worker, shared->partitions, task, search->plan->kmer_length);
    while (worker->divisions.count > 0) {
        division *top = vector_last(&worker->divisions);
        if (top->next < spill_partitions(top->partitions)) {
            match_partition(worker, top->partitions, top->next++, top->kmer_length);
        } else {
            spill_free(top->partitions);
            worker->divisions.count--;
        }
    }
    const size_t matched = atomic_fetch_add(&shared->matched, 1) + 1;
    if (number == 0) {
        observe_progress(&search->text.index->observer,
                         worker->round == ROUND_CHUNKS ? "comparing long copies"
                                                       : "comparing short copies",
                         matched, spill_partitions(shared->partitions));
    }
    return !spill_has_failed(&search->site) && !index_gives_up(search->text.index);
}

static void matcher_free(matcher *worker)
{
    vector_free(&worker->block);
    vector_free(&worker->filter.words);
    vector_free(&worker->held);
    vector_free(&worker->texts);
    vector_free(&worker->slots);
    vector_free(&worker->order);
    vector_free(&worker->group);
    vector_free(&worker->table.slots);
    vector_free(&worker->divisions);
}

/* Each is for a partition of the mean size. False when memory is out. */
static bool make_filters(const matching *shared, const duplicate_plan *plan)
{
    const uint64_t keys =
        shared->partitions->size / FRAGMENT_HEAD / spill_partitions(shared->partitions);
    const size_t words = filter_words_for(keys, plan->filter_memory / plan->threads);
    bool has_memory = true;
    for (unsigned i = 0; i < plan->threads && has_memory; i++) {
        has_memory = vector_init(&shared->workers[i].filter.words, words);
    }
    return has_memory;
}

void match_partitions(duplicate_search *search, search_round round, const spill *partitions)
{
    const duplicate_plan *plan = search->plan;
    matching shared = {.partitions = partitions,
                       .workers = workers_new(plan->threads, sizeof(matcher))};
    if (!spill_check_memory(&search->site, shared.workers != NULL)) {
        return;
    }
    rolling_hash window_hash;
    rolling_init(&window_hash, plan->min_length, UINT32_MAX, plan->hash_bits);
    for (unsigned i = 0; i < plan->threads; i++) {
        shared.workers[i] = (matcher){.search = search,
                                      .round = round,
                                      .table = {.hash = &window_hash,
                                                .memory = plan->worker_memory / 4,
                                                .by = marker_of(&search->marks, i)}};
    }
    if (!counts_in_partitions(search) ||
        spill_check_memory(&search->site, make_filters(&shared, plan))) {
        (void)parallel_for(plan->threads, spill_partitions(partitions), match_task, &shared);
    }
    for (unsigned i = 0; i < plan->threads; i++) {
        matcher_free(&shared.workers[i]);
    }
    free(shared.workers);
}
