/* Counting occurrences. Most of a count is the number of live leaves below a pattern's loci, which
 * takes no positions. Exact patterns need no list of loci, and many of them descend in batches. */
#include "base/normalize.h"
#include "base/parallel.h"
#include "query/pattern/finder.h"
#include "query/pattern/pattern.h"
#include "query/shared/bases.h"
#include "tree/descent.h"

#define EXACT_TASK 256           /* patterns in a task */
#define EXACT_TASKS_PER_THREAD 4 /* fewer are done before a thread would start */
#define READS_PER_PATTERN 8      /* about */

/* False only if the pattern is in the case and the spelling of the index already. It tests 8 bytes
 * at once for the foreign one of T and U, and for the bit that all lower-case letters have. */
static bool needs_folding(const sufdb_index *index, sufdb_bytes pattern)
{
    if (index->kind != CORPUS_SEQUENCES) {
        return index->is_normalized;
    }
    const uint64_t lower_case_bits = ('a' - 'A') * UINT64_C(0x0101010101010101);
    uint64_t changes = 0;
    size_t at = 0;
    for (; at + sizeof changes <= pattern.length; at += sizeof changes) {
        const uint64_t word = load_u64(pattern.data + at);
        changes |= (word & lower_case_bits) | mark_first_byte(word, index->foreign_letter);
    }
    for (; at < pattern.length; at++) {
        changes |= letter_as_indexed(index, pattern.data[at]) != pattern.data[at];
    }
    return changes != 0;
}

sufdb_status sufdb_count(const sufdb_index *index, sufdb_bytes pattern, const sufdb_search *search,
                         uint64_t *count, sufdb_error *error)
{
    *count = 0;
    TRY(search_resolve(&search, error));
    TRY(pattern_check(index, pattern, search, error));
    if (!search_is_exact(index, search) || needs_folding(index, pattern)) {
        pattern_matches matches = {.only_counts = true};
        const sufdb_status status = pattern_match(index, pattern, search, &matches, error);
        *count = count_matches(index, &matches);
        matches_free(&matches);
        return index_result(index, status, error);
    }
    for (size_t i = 0; i < index->segments.count; i++) {
        const segment *seg = index_segment(index, i);
        const tree_cursor locus = descend(seg, pattern);
        *count += cursor_count(seg, &locus);
    }
    return index_result(index, SUFDB_OK, error);
}

typedef struct {
    const sufdb_index *index;
    const sufdb_bytes *patterns;
    size_t pattern_count;
    const sufdb_search *search;
    uint64_t *counts;
    size_t task_size; /* in patterns */
} count_job;

static bool normalize_patterns(const sufdb_bytes *patterns, size_t count, sufdb_bytes *normal,
                               byte_vector *letters)
{
    for (size_t i = 0; i < count; i++) {
        const size_t start = letters->count;
        if (!normalize_append(letters, patterns[i])) {
            return false;
        }
        normal[i].length = letters->count - start;
    }
    for (size_t i = 0, start = 0; i < count; start += normal[i++].length) {
        normal[i].data = letters->items + start;
    }
    return true;
}

/* Makes copies of the patterns, in `letters`, as the index would hold them. */
static bool fold_patterns(const sufdb_index *index, const sufdb_bytes *patterns, size_t count,
                          sufdb_bytes *folded, byte_vector *letters)
{
    if (index->is_normalized) {
        return normalize_patterns(patterns, count, folded, letters);
    }
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        total += patterns[i].length;
    }
    if (!vector_reserve(letters, total)) {
        return false;
    }
    uint8_t *next = letters->items;
    for (size_t i = 0; i < count; i++) {
        const sufdb_bytes pattern = patterns[i];
        for (size_t at = 0; at < pattern.length; at++) {
            next[at] = letter_as_indexed(index, pattern.data[at]);
        }
        folded[i] = (sufdb_bytes){next, pattern.length};
        next += pattern.length;
    }
    return true;
}

static bool count_exact(void *context, size_t task, unsigned worker)
{
    (void)worker;
    const count_job *job = context;
    const size_t first = task * EXACT_TASK;
    const size_t count = min_size(EXACT_TASK, job->pattern_count - first);
    const sufdb_bytes *patterns = job->patterns + first;
    bool folds = false;
    for (size_t i = 0; i < count && !folds; i++) {
        folds = needs_folding(job->index, patterns[i]);
    }
    sufdb_bytes folded[EXACT_TASK];
    byte_vector letters = {0};
    if (folds && !fold_patterns(job->index, patterns, count, folded, &letters)) {
        vector_free(&letters);
        return false;
    }
    memset(job->counts + first, 0, count * sizeof *job->counts);
    for (size_t s = 0; s < job->index->segments.count; s++) {
        descend_and_count(index_segment(job->index, s), folds ? folded : patterns, count,
                          job->counts + first);
    }
    vector_free(&letters);
    return !index_gives_up(job->index);
}

static bool count_inexact(void *context, size_t task, unsigned worker)
{
    (void)worker;
    const count_job *job = context;
    const size_t first = task * job->task_size;
    const size_t count = min_size(job->task_size, job->pattern_count - first);
    pattern_finder finder = {
        .index = job->index, .search = job->search, .one_of_many = count < job->pattern_count};
    pattern_matches matches = {.only_counts = true};
    bool has_memory = finder_start(&finder, job->patterns + first, count);
    for (size_t i = 0; i < count && has_memory; i++) {
        has_memory = finder_find(&finder, i, &matches);
        job->counts[first + i] = count_matches(job->index, &matches);
    }
    matches_free(&matches);
    finder_free(&finder);
    return has_memory && !index_gives_up(job->index);
}

sufdb_status sufdb_count_many(const sufdb_index *index, const sufdb_bytes *patterns,
                              size_t pattern_count, const sufdb_search *search, uint64_t *counts,
                              sufdb_error *error)
{
    TRY(search_resolve(&search, error));
    count_job job = {index, patterns, pattern_count, search, NULL, EXACT_TASK};
    job.counts = counts;
    for (size_t i = 0; i < pattern_count; i++) {
        TRY(pattern_check(index, patterns[i], job.search, error));
    }
    index_expect_reads(index, pattern_count * READS_PER_PATTERN);
    const bool is_exact = search_is_exact(index, job.search);
    if (!is_exact) {
        TRY(finder_plan(index, patterns, pattern_count, search, &job.task_size, error));
    }
    const size_t tasks = divide_up(pattern_count, job.task_size);
    const size_t useful = is_exact ? divide_up(tasks, EXACT_TASKS_PER_THREAD) : tasks;
    const unsigned threads = useful > 1 ? (unsigned)min_size(index_threads(index), useful) : 1;
    const bool counted = parallel_for(threads, tasks, is_exact ? count_exact : count_inexact, &job);
    return index_result(index, check_memory(counted, error), error);
}
