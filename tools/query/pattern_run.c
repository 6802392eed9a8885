#include "query/pattern_run.h"

#include <stdlib.h>

#include "common/text_list.h"

void pattern_row_begin(pattern_run *run)
{
    if (run->leads_with_pattern) {
        row_text(&run->state, "pattern", run->given);
    }
}

bool pattern_row_end(pattern_run *run)
{
    run->found = true;
    return row_end(&run->state);
}

/* Dies if the batch has failed, and then names the first pattern of a file that is refused. */
static void require_answered(pattern_run *run, const pattern_batch *batch, sufdb_status status)
{
    for (size_t i = 0;
         status == SUFDB_ERROR_ARGUMENT && run->leads_with_pattern && i < batch->count; i++) {
        uint64_t count = 0;
        if (sufdb_count(run->state.index, batch->patterns[i], &run->search, &count, NULL) ==
            status) {
            tell("cannot search for '%.*s'", shown_length(batch->given[i]),
                 (const char *)batch->given[i].data);
            break;
        }
    }
    session_require(&run->state, status);
}

static void print_counts(pattern_run *run, const pattern_batch *batch)
{
    session *state = &run->state;
    uint64_t *counts = reallocate(NULL, batch->count, sizeof *counts);
    require_answered(run, batch,
                     sufdb_count_many(state->index, batch->patterns, batch->count, &run->search,
                                      counts, &state->error));
    for (size_t i = 0; i < batch->count; i++) {
        const bool occurs = counts[i] > 0;
        run->given = batch->given[i];
        run->found |= occurs;
        pattern_row_begin(run);
        if (run->says_yes_or_no) {
            row_literal(state, "contains", occurs ? "yes" : "no", occurs ? "true" : "false");
        } else {
            row_number(state, "count", counts[i]);
        }
        (void)row_end(state);
    }
    free(counts);
}

static bool answer_batch(session *state, const pattern_batch *batch, void *context)
{
    pattern_run *run = context;
    run->has_patterns = true;
    warn_of_letters(&run->told, state, &run->search, batch);
    if (run->ask_batch != NULL) {
        require_answered(run, batch, run->ask_batch(run, batch));
    } else if (run->ask == NULL) {
        print_counts(run, batch);
    }
    for (size_t i = 0; run->ask != NULL && i < batch->count; i++) {
        run->given = batch->given[i];
        require_answered(run, batch, run->ask(run, batch->patterns[i]));
    }
    return !(run->found && state->quiet);
}

static void read_exact_range(const invocation *call, sufdb_search *search)
{
    const char *text = option_text(call, OPTION_EXACT);
    if (text == NULL) {
        return;
    }
    if (call->options[OPTION_EXACT].count > 1) {
        die_usage(call, "--exact takes one range, and cannot be repeated");
    }
    static const char last[] = "last:";
    search->exact_from_end = strncmp(text, last, strlen(last)) == 0;
    const char *dash = strchr(text, '-');
    uint64_t from = 1;
    uint64_t to = 0;
    const bool is_read =
        search->exact_from_end
            ? parse_number(bytes_of(text + strlen(last)), &to)
            : dash != NULL &&
                  parse_number((sufdb_bytes){(const uint8_t *)text, (size_t)(dash - text)},
                               &from) &&
                  parse_number(bytes_of(dash + 1), &to);
    if (!is_read || from < 1 || from > to || to > UINT32_MAX) {
        die_usage(call,
                  "--exact takes FROM-TO, the first and last place counted from 1, such as 21-23, "
                  "or last:N, not '%s'",
                  text);
    }
    search->exact_start = (uint32_t)from - 1;
    search->exact_end = (uint32_t)to;
}

sufdb_search search_of(const invocation *call)
{
    refuse_together(call, OPTION_MISMATCHES, OPTION_EDITS);
    sufdb_search search = {.ignore_case = has_option(call, OPTION_IGNORE_CASE),
                           .both_strands = has_option(call, OPTION_BOTH_STRANDS),
                           .iupac = has_option(call, OPTION_IUPAC),
                           .mismatches = (uint32_t)option_number(call, OPTION_MISMATCHES),
                           .edits = (uint32_t)option_number(call, OPTION_EDITS)};
    read_exact_range(call, &search);
    return search;
}

exit_status answer_patterns(const invocation *call, pattern_run run)
{
    const bool from_file = has_option(call, OPTION_PATTERN_FILE);
    run.state = session_open(call);
    if (from_file == (call->operand_count > 1)) {
        die_usage(call, from_file ? "give a pattern or -f, not both" : "the pattern is missing");
    }
    run.leads_with_pattern = from_file;
    run.search = search_of(call);
    run.search.limit = rows_wanted(call);
    run.state.limit = 0; /* it holds for each pattern, and the library sees to it */
    if (run.begin != NULL) {
        run.begin(&run);
    }
    if (from_file) {
        for_each_pattern_batch(&run.state, answer_batch, &run);
        if (!run.has_patterns) {
            tell("warning: the input of -f has no patterns");
        }
    } else {
        sufdb_bytes given = bytes_of(call->operands[1]);
        char *copy = text_copy(given);
        sufdb_bytes pattern = pattern_argument(call, copy);
        (void)answer_batch(
            &run.state, &(pattern_batch){.patterns = &pattern, .given = &given, .count = 1}, &run);
        free(copy);
    }
    (void)session_close(&run.state);
    return exit_if_found(run.found);
}
