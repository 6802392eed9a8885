/* Finds the text that repeats earlier text.
 *
 * A window is the `min_length` bytes at one position, and is a duplicate if it equals a window at
 * any earlier position. The answer is the union of the duplicates. Since that takes only equality
 * at one length, no tree is used. The text is read in order a few times, and what
 * may have a copy is sorted into partitions small enough to be compared in memory.
 *
 * There are two rounds. Each cuts the windows that are not yet marked as duplicates into fragments
 * with keys (fragments.h), counts the keys (key_filter.h), writes the fragments whose keys repeat,
 * text and all, to partitions by key (gather.c), and compares within each partition (partitions.c).
 *
 * Text that fits in memory and is stored as it is stays resident. Then a fragment is written
 * without its text. That is so cheap that one pass writes them all, and each partition counts its
 * own keys.
 *
 * The first round cuts chunks of several hundred windows and compares them whole. It is only a
 * short cut, which disposes of long copies for little more than their size. The second round gives
 * each window its minimizer as the key, and compares windows (pairs.h, windows.h).
 *
 * No window is marked wrongly, because a mark always follows a comparison of its bytes with those
 * of an earlier window. None is missed. Take a duplicate that the second round's count leaves
 * unmarked, and the first window that equals it, which is never marked. A minimizer depends only on
 * the window's bytes, so the two have one key. They are in two fragments, or in one that is known
 * to hold its minimizer twice; either way the key counts as repeated. So both are written to one
 * partition, where every window is compared with the earlier ones of its key. Hashes only decide
 * what is compared with what: poor ones cost time and memory, and never change the answer.
 *
 * A job has the documents that start in its even share of the live text. It counts only their keys,
 * and keeps only their marks. The text before the share it scans once a round, for the fragments
 * with those keys.
 *
 * The expected time is linear in the text, with one comparison of `min_length` bytes wherever a
 * duplicate stops following one earlier copy and starts on another. Fragments overlap by a window,
 * so with their text the first round writes about 1.2 bytes, and the second about 4, for each byte
 * whose key repeats; more for windows under 30 bytes. plan.c divides the memory. */
#include <inttypes.h>

#include "base/machine.h"
#include "base/parallel.h"
#include "query/duplicates/search.h"
#include "query/shared/spans.h"
#include "tree/content.h"
#include "tree/text.h"

typedef struct {
    duplicate_search *search;
    live_cursor at;
    sufdb_span_visitor *visit;
    void *context;
    byte_vector *room; /* for a span's text */
} span_report;

/* Returns whether more are wanted. The range lies in one document, as every window does. */
static bool report_span(span_report *report, position_range range)
{
    live_text *text = &report->search->text;
    live_text_advance(text, &report->at, range.first);
    const live_document *document = &report->at.document;
    const text_range whole = {document->start, document->start + document->length};
    text_range stored = {whole.start + (uint32_t)(range.first - document->position),
                         whole.start + (uint32_t)(range.end - document->position)};
    span_trim_at(text->index, document->seg, whole, &stored);
    if (stored.start == stored.end) {
        return true;
    }
    sufdb_span span = {.place = {document->number, stored.start - whole.start}};
    return spill_check_memory(
               &report->search->site,
               segment_report_text(document->seg, stored, report->room, &span.text)) &&
           report->visit(report->context, &span);
}

/* Joins the marked windows that overlap or touch. */
static void report_spans(duplicate_search *search, sufdb_span_visitor *visit, void *context,
                         byte_vector *room)
{
    mark_set *marks = &search->marks;
    span_report report = {.search = search, .visit = visit, .context = context, .room = room};
    position_range open = {0, 0};
    for (size_t zone = 0; zone < marks->zone_count; zone++) {
        marks_load(marks, zone);
        if (spill_has_failed(&search->site)) {
            return;
        }
        const uint64_t end = marks->loaded.end;
        for (uint64_t at = marks_find(marks, true, marks->loaded.first, end); at < end;
             at = marks_find(marks, true, at, end)) {
            if (at > open.end) {
                if (open.end > 0 && !report_span(&report, open)) {
                    return;
                }
                open.first = at;
            }
            at = marks_find(marks, false, at, end);
            open.end = stretch_bytes(at, search->plan->min_length);
        }
    }
    if (open.end > 0) {
        (void)report_span(&report, open);
    }
}

static sufdb_status search_status(duplicate_search *search, sufdb_error *error)
{
    return index_result(search->text.index, spill_status(&search->site, error), error);
}

static sufdb_status run_round(duplicate_search *search, search_round round, sufdb_error *error)
{
    spill *partitions = gather_fragments(search, round);
    if (partitions != NULL) {
        match_partitions(search, round, partitions);
    }
    spill_free(partitions);
    return search_status(search, error);
}

/* The start of the first document that does not start within the first `jobs` even shares. */
static uint64_t share_boundary(const live_text *text, uint32_t jobs, uint32_t job_count)
{
    const uint64_t even = share_start(live_text_size(text), jobs, job_count);
    if (even == 0) {
        return 0;
    }
    const live_document last = live_text_document_at(text, even - 1);
    return live_document_end(&last);
}

/* The number of the document that starts at `boundary`, or at the end their count. */
static uint64_t document_at_boundary(const live_text *text, uint64_t boundary)
{
    return boundary > 0 ? live_text_document_at(text, boundary - 1).number + 1 : 0;
}

/* The inverse of that, by a binary search. */
static uint64_t boundary_of_document(const live_text *text, uint64_t number)
{
    uint64_t low = 0;
    for (uint64_t high = live_text_size(text); low < high;) {
        const uint64_t middle = low + (high - low) / 2;
        if (live_text_document_at(text, middle).number < number) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static position_range share_of(const live_text *text, const sufdb_job *job)
{
    return job->count == 0
               ? (position_range){boundary_of_document(text, job->first_document),
                                  boundary_of_document(text, job->first_document + job->documents)}
               : (position_range){share_boundary(text, job->number - 1, job->count),
                                  share_boundary(text, job->number, job->count)};
}

static sufdb_status search_share(duplicate_search *search, const sufdb_job *job,
                                 sufdb_span_visitor *visit, void *context, sufdb_error *error)
{
    TRY(search_status(search, error));
    TRY(check_memory(live_text_reside(&search->text, search->plan->resident_bytes), error));
    const position_range share = share_of(&search->text, job);
    if (share.first < share.end && marks_open(&search->marks, share, search->plan, &search->site)) {
        TRY(run_round(search, ROUND_CHUNKS, error));
        TRY(run_round(search, ROUND_MINIMIZERS, error));
        byte_vector room = {0};
        report_spans(search, visit, context, &room);
        vector_free(&room);
    }
    return search_status(search, error);
}

sufdb_status find_duplicates(const sufdb_index *index, const duplicate_plan *plan,
                             const sufdb_job *job, sufdb_span_visitor *visit, void *context,
                             sufdb_error *error)
{
    duplicate_search search = {.plan = plan};
    spill_site_init(&search.site);
    const sufdb_status status = live_text_open(&search.text, index, plan->release_bytes)
                                    ? search_share(&search, job, visit, context, error)
                                    : fail_memory(error);
    marks_close(&search.marks);
    live_text_close(&search.text);
    return status;
}

/* Fills in what the job covers, and says whether any document is as long as a window. */
static sufdb_status measure_job(const sufdb_index *index, uint32_t min_length, uint64_t memory,
                                sufdb_job *job, bool *has_window, sufdb_error *error)
{
    live_text text;
    const bool is_open = live_text_open(&text, index, memory / 4 + 1);
    const sufdb_status status = index_result(index, check_memory(is_open, error), error);
    if (status == SUFDB_OK) {
        const position_range share = share_of(&text, job);
        job->first_document = document_at_boundary(&text, share.first);
        job->documents = document_at_boundary(&text, share.end) - job->first_document;
        job->bytes = share.end - share.first - job->documents;
        *has_window = text.longest_document >= min_length;
    }
    live_text_close(&text);
    return status;
}

static sufdb_status refuse_budget(uint64_t least, uint32_t min_length, sufdb_error *error)
{
    const sufdb_status status =
        fail(error, SUFDB_ERROR_LIMIT,
             "the memory budget is too small to find duplicates of %" PRIu32 " byte%s", min_length,
             min_length == 1 ? "" : "s");
    error_set_value(error, "%zuM", divide_up(least, (size_t)1 << 20));
    return suggest(error, SUFDB_REMEDY_MORE_MEMORY, status);
}

sufdb_status check_job(const sufdb_job *job, sufdb_error *error)
{
    return job->number >= 1 && job->number <= job->count
               ? SUFDB_OK
               : fail(error, SUFDB_ERROR_ARGUMENT,
                      "there is no job %" PRIu32 " of %" PRIu32 "; jobs count from 1", job->number,
                      job->count);
}

sufdb_status run_duplicates_job(const sufdb_index *index, uint64_t min_length, sufdb_job *job,
                                sufdb_span_visitor *visit, void *context, sufdb_error *error)
{
    uint32_t length = 0;
    TRY(check_min_length(min_length, &length, error));
    warn_of_mixed_alphabets(index);
    const uint64_t least = plan_least_memory(length);
    const uint64_t memory = index->memory > 0 ? index->memory : default_memory_budget();
    bool has_window = false;
    TRY(measure_job(index, length, memory, job, &has_window, error));
    if (!has_window) {
        return SUFDB_OK;
    }
    /* The least budget allows for the worst case, so without a stated one it is worth a try. */
    if (memory < least && index->memory > 0) {
        return refuse_budget(least, length, error);
    }
    const duplicate_plan plan =
        plan_duplicates(length, max_size(memory, least), index_threads(index));
    return find_duplicates(index, &plan, job, visit, context, error);
}

sufdb_status sufdb_duplicates_job(const sufdb_index *index, uint64_t min_length, sufdb_job *job,
                                  sufdb_span_visitor *visit, void *context, sufdb_error *error)
{
    TRY(check_job(job, error));
    return run_duplicates_job(index, min_length, job, visit, context, error);
}

sufdb_status sufdb_duplicates(const sufdb_index *index, uint64_t min_length,
                              sufdb_span_visitor *visit, void *context, sufdb_error *error)
{
    return sufdb_duplicates_job(index, min_length, &(sufdb_job){.number = 1, .count = 1}, visit,
                                context, error);
}
