/* The command that finds the longest common substrings. */
#include "query/commands.h"
#include "query/query_file.h"
#include "query/watch.h"

static sufdb_status find_common_with(session *state)
{
    const invocation *call = state->call;
    query_file file = {0};
    if (call->operand_count > 1) {
        text_list_add(&file.texts, pattern_argument(call, call->operands[1]));
        if (file.texts.items[0].length == 0) {
            die("the text is empty");
        }
    } else {
        const char *path = option_text(call, OPTION_QUERY);
        query_file_open(&file, state, &path, 1);
        (void)query_file_read(&file, SIZE_MAX);
    }
    const sufdb_match_options options = {.both_strands = has_option(call, OPTION_BOTH_STRANDS),
                                         .limit = rows_wanted(call)};
    const sufdb_status status = sufdb_find_common(state->index, file.texts.items, file.texts.count,
                                                  &options, watch_print_span, state, &state->error);
    query_file_close(&file);
    return status;
}

static exit_status run_common(const invocation *call)
{
    const int ways = (call->operand_count > 1) + has_option(call, OPTION_QUERY) +
                     has_option(call, OPTION_MIN_DOCS);
    if (ways > 1) {
        die_usage(call, "give only one of TEXT, --query and --min-docs");
    }
    const bool has_query = ways == 1 && !has_option(call, OPTION_MIN_DOCS);
    if (!has_query && has_option(call, OPTION_BOTH_STRANDS)) {
        die_usage(call, "--both-strands needs TEXT or --query");
    }
    session state = session_open(call);
    if (has_query) {
        session_require(&state, find_common_with(&state));
        return session_close(&state);
    }
    watch_progress(&state);
    return watch_finish(&state,
                        sufdb_longest_shared(state.index, option_number(call, OPTION_MIN_DOCS),
                                             watch_print_span, &state, &state.error));
}

const command_spec common_command = {
    .name = "common",
    .group = GROUP_COMPARE,
    .operands = "INDEX [TEXT]",
    .min_operands = 1,
    .max_operands = 2,
    .summary = "find the longest common substrings",
    .details = "Prints DOC OFFSET LENGTH TEXT for every occurrence of each longest string that "
               "the index shares with TEXT or with --query; without those, that all documents "
               "share, or --min-docs of them. With --both-strands a row shows the strand that the "
               "index has.",
    .example = "books.sufdb --query essay.txt",
    .run = run_common,
    .options = {OPTION_QUERY, QUERY_FILE_OPTIONS, OPTION_HEX, OPTION_BOTH_STRANDS, OPTION_MIN_DOCS,
                ROW_OPTIONS, OPTION_THREADS, OPTION_MEMORY},
};
