/* Cuts the text into tasks for the threads, and reports their lines in order, with context. */
#include <stdlib.h>

#include "base/parallel.h"
#include "query/grep/select.h"

#define TASK_BYTES ((uint32_t)1 << 20)
#define TASK_CANDIDATES 512
#define NO_DOCUMENT UINT64_MAX

typedef struct {
    grep_plan plan;
    VECTOR(grep_task) tasks;
    line_selection *selections;
    sufdb_grep_visitor *visit;
    void *context;
    bool goes_on;
    sufdb_status status;
    sufdb_error *error;
    byte_vector name;

    /* The document being reported. */
    uint64_t number;
    const segment *part;
    uint32_t start;
    uint32_t end;
    uint64_t count;
    uint32_t reported_end;  /* the start of the first line not yet reported */
    uint32_t next_line;     /* that line's number */
    uint32_t context_left;  /* lines still due after the last selected one */
    uint64_t next_to_count; /* the first document for which no count has been reported */
} grep_run;

/* Where a task from `start` has had its share of the work. */
static uint32_t task_limit(const grep_plan *plan, uint32_t segment_number, uint32_t start)
{
    if (plan->method != METHOD_TREE || plan->options.invert) {
        return start + TASK_BYTES;
    }
    const u64_vector *pairs = &plan->candidates.segments.items[segment_number].pairs;
    const size_t last = hits_find(&plan->candidates, segment_number, start) + TASK_CANDIDATES;
    return last < pairs->count ? high_of(pairs->items[last]) : UINT32_MAX;
}

static bool cut_into_tasks(grep_run *run, const document_run *documents)
{
    const text_view *text = &run->plan.index->segments.items[documents->segment].text;
    const uint32_t end = text_document_end(text, documents->first + documents->count - 1) + 1;
    for (uint32_t start = text_document_start(text, documents->first); start < end;) {
        uint32_t stop = task_limit(&run->plan, documents->segment, start);
        if (stop < end) {
            stop = line_end(text, stop, stop + text_suffix_length(text, stop)) + 1;
        }
        if (!vector_push(&run->tasks, (grep_task){documents, start, min_u32(stop, end)})) {
            return false;
        }
        start = stop;
    }
    return true;
}

static void report(grep_run *run, const sufdb_grep_result *result)
{
    run->goes_on = run->goes_on && run->visit(run->context, result);
}

static void report_line(grep_run *run, sufdb_grep_kind kind, selected_line line,
                        const sufdb_range *matches)
{
    report(run, &(sufdb_grep_result){kind,
                                     {run->number, line.start - run->start},
                                     line.number,
                                     {run->part->text.bytes + line.start, line.end - line.start},
                                     matches,
                                     line.match_count});
    run->reported_end = line.end + 1;
    run->next_line = line.number + 1;
}

/* Up to `count` lines that start before `limit`. */
static void report_context(grep_run *run, uint32_t count, uint32_t limit)
{
    for (; count > 0 && run->reported_end < limit && run->goes_on; count--) {
        const uint32_t start = run->reported_end;
        report_line(run, SUFDB_GREP_CONTEXT,
                    (selected_line){0, start, line_end(&run->part->text, start, run->end),
                                    run->next_line, 0},
                    NULL);
    }
}

static void report_selected(grep_run *run, selected_line line, const sufdb_range *matches)
{
    const sufdb_grep_options *options = &run->plan.options;
    report_context(run, run->context_left, line.start);
    uint32_t first = line.start;
    uint32_t before = 0;
    for (; before < options->before && first > run->reported_end; before++) {
        first = line_start(&run->part->text, first - 1, run->reported_end);
    }
    run->reported_end = first;
    run->next_line = line.number - before;
    report_context(run, before, line.start);
    report_line(run, SUFDB_GREP_SELECTED, line, matches);
    run->context_left = options->after;
}

static void report_zeros(grep_run *run, uint64_t end)
{
    bool has_memory = true;
    for (; run->plan.options.with_zeros && run->next_to_count < end && run->goes_on && has_memory;
         run->next_to_count++) {
        if (grep_wants_document(&run->plan, index_document(run->plan.index, run->next_to_count),
                                &run->name, &has_memory)) {
            report(run, &(sufdb_grep_result){.kind = SUFDB_GREP_COUNT,
                                             .place = {run->next_to_count, 0}});
        }
    }
    if (!has_memory) {
        run->status = fail_memory(run->error);
        run->goes_on = false;
    }
}

static void leave_document(grep_run *run)
{
    if (run->number != NO_DOCUMENT && run->plan.options.counts_only) {
        report_zeros(run, run->number);
        report(run, &(sufdb_grep_result){
                        .kind = SUFDB_GREP_COUNT, .place = {run->number, 0}, .number = run->count});
        run->next_to_count = run->number + 1;
    } else if (run->number != NO_DOCUMENT) {
        report_context(run, run->context_left, run->end);
    }
}

static void enter_document(grep_run *run, const document_run *documents, uint32_t document)
{
    const uint64_t number = documents->number + (document - documents->first);
    if (number != run->number) {
        leave_document(run);
        run->number = number;
        run->part = &run->plan.index->segments.items[documents->segment];
        run->start = run->reported_end = text_document_start(&run->part->text, document);
        run->end = text_document_end(&run->part->text, document);
        run->count = run->context_left = 0;
    }
}

static void take_line(grep_run *run, selected_line line, const sufdb_range *matches)
{
    const sufdb_grep_options *options = &run->plan.options;
    const uint64_t most = options->max_count > 0 ? options->max_count : UINT64_MAX;
    if (options->counts_only) {
        run->count = min_size(run->count + line.number, most);
    } else if (!options->binary_as_text &&
               (run->part->whole[ARRAY_FLAGS][line.document] & DOCUMENT_BINARY) != 0) {
        if (run->count++ == 0) {
            report(run, &(sufdb_grep_result){.kind = SUFDB_GREP_BINARY, .place = {run->number, 0}});
        }
    } else if (run->count++ < most) {
        report_selected(run, line, matches);
    }
}

static bool run_task(void *context, size_t task, unsigned slot)
{
    const grep_run *run = context;
    return select_lines(&run->plan, run->tasks.items[task], &run->selections[slot]);
}

static bool report_task(void *context, size_t task, unsigned slot)
{
    grep_run *run = context;
    const line_selection *selection = &run->selections[slot];
    const document_run *documents = run->tasks.items[task].run;
    const segment *part = &run->plan.index->segments.items[documents->segment];
    run->goes_on = !segment_is_damaged(part);
    for (size_t i = 0, match = 0; i < selection->lines.count && run->goes_on; i++) {
        const selected_line line = selection->lines.items[i];
        enter_document(run, documents, line.document);
        take_line(run, line, line.match_count > 0 ? &selection->matches.items[match] : NULL);
        match += line.match_count;
    }
    if (run->goes_on && selection->matcher.failure != 0) {
        const sufdb_bytes name = segment_document(part, selection->failed.document).name;
        run->status =
            fail(run->error, SUFDB_ERROR_LIMIT,
                 "%.*s:%u: the expression is too costly for this line (PCRE2: %s)",
                 (int)min_size(name.length, 512), (const char *)name.data, selection->failed.number,
                 regex_explain(selection->matcher.failure).text);
        run->goes_on = false;
    }
    return run->goes_on;
}

static sufdb_status search(grep_run *run)
{
    const sufdb_index *index = run->plan.index;
    for (size_t i = 0; i < index->runs.count; i++) {
        TRY(check_memory(cut_into_tasks(run, &index->runs.items[i]), run->error));
    }
    const unsigned threads =
        (unsigned)min_size(thread_count(index->threads), max_size(run->tasks.count, 1));
    const size_t slots = pipeline_slots(threads);
    run->selections = aligned_alloc(_Alignof(line_selection), slots * sizeof *run->selections);
    TRY(check_memory(run->selections != NULL, run->error));
    memset(run->selections, 0, slots * sizeof *run->selections);
    const bool searched = pipeline_run(threads, run->tasks.count, run_task, report_task, run);
    for (size_t i = 0; i < slots; i++) {
        selection_free(&run->selections[i]);
    }
    free(run->selections);
    TRY(check_memory(searched, run->error));
    leave_document(run);
    report_zeros(run, run->plan.options.counts_only ? index->document_count : 0);
    return index_result(index, run->status, run->error);
}

sufdb_status sufdb_grep(const sufdb_index *index, const sufdb_bytes *patterns, size_t pattern_count,
                        const sufdb_grep_options *options, sufdb_grep_visitor *visit, void *context,
                        sufdb_grep_plan *plan, sufdb_error *error)
{
    grep_run run = {.plan.index = index,
                    .visit = visit,
                    .context = context,
                    .goes_on = true,
                    .error = error,
                    .number = NO_DOCUMENT};
    if (options != NULL) {
        run.plan.options = *options;
    }
    sufdb_status status = grep_plan_make(&run.plan, patterns, pattern_count, error);
    if (plan != NULL) {
        *plan = run.plan.report;
    }
    if (status == SUFDB_OK) {
        status = search(&run);
    }
    grep_plan_free(&run.plan);
    vector_free(&run.tasks);
    vector_free(&run.name);
    return status;
}
