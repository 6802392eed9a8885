/* The commands that list documents. */
#include "common/text_list.h"
#include "query/commands.h"
#include "query/pattern_run.h"

static bool print_document(void *context, uint64_t document, uint64_t count)
{
    pattern_run *run = context;
    pattern_row_begin(run);
    row_document(&run->state, "doc", document);
    if (run->anchor == SUFDB_ANYWHERE) {
        row_number(&run->state, "count", count);
    }
    return pattern_row_end(run);
}

static sufdb_status ask_documents(pattern_run *run, sufdb_bytes pattern)
{
    return sufdb_documents_with(run->state.index, pattern, &run->search, run->anchor,
                                print_document, run, &run->state.error);
}

static exit_status run_prefix(const invocation *call)
{
    return answer_patterns(call, (pattern_run){.ask = ask_documents, .anchor = SUFDB_AT_START});
}

const command_spec prefix_command = {
    .name = "prefix",
    .group = GROUP_SEARCH,
    .operands = "INDEX PATTERN",
    .min_operands = 1,
    .max_operands = 2,
    .summary = "list the documents that start with a pattern",
    .details = "Prints DOC for each document that starts with the pattern.",
    .example = "code.sufdb '#!/bin/sh'",
    .run = run_prefix,
    .options = {PATTERN_OPTIONS, INEXACT_OPTIONS},
};

static exit_status run_suffix(const invocation *call)
{
    return answer_patterns(call, (pattern_run){.ask = ask_documents, .anchor = SUFDB_AT_END});
}

const command_spec suffix_command = {
    .name = "suffix",
    .group = GROUP_SEARCH,
    .operands = "INDEX PATTERN",
    .min_operands = 1,
    .max_operands = 2,
    .summary = "list the documents that end with a pattern",
    .details = "Prints DOC for each document that ends with the pattern. A text document's last "
               "line ending may be left out.",
    .example = "code.sufdb '#endif'",
    .run = run_suffix,
    .options = {PATTERN_OPTIONS, INEXACT_OPTIONS},
};

/* Adds an argument, decoded if --hex is given. */
static void add_pattern(text_list *patterns, const invocation *call, const char *argument)
{
    text_list_add(patterns, bytes_of(argument));
    const size_t last = patterns->count - 1;
    patterns->items[last] = pattern_argument(call, patterns->strings[last]);
}

static text_list patterns_of(const invocation *call, option_id id)
{
    text_list patterns = {0};
    for (size_t i = 0; i < call->options[id].count; i++) {
        add_pattern(&patterns, call, call->options[id].texts[i]);
    }
    return patterns;
}

static sufdb_status select_documents(pattern_run *run, const sufdb_bytes *patterns, size_t count,
                                     sufdb_count_visitor *print)
{
    text_list without = patterns_of(run->state.call, OPTION_WITHOUT);
    const sufdb_document_selection selection = {.patterns = patterns,
                                                .pattern_count = count,
                                                .without = without.items,
                                                .without_count = without.count,
                                                .all = has_option(run->state.call, OPTION_ALL)};
    const sufdb_status status = sufdb_select_documents(run->state.index, &selection, &run->search,
                                                       print, run, &run->state.error);
    text_list_free(&without);
    return status;
}

static sufdb_status ask_selection(pattern_run *run, sufdb_bytes pattern)
{
    return select_documents(run, &pattern, 1, print_document);
}

static bool print_length(void *context, uint64_t document, uint64_t count)
{
    (void)count;
    pattern_run *run = context;
    row_document(&run->state, "doc", document);
    row_number(&run->state, "length", session_document(&run->state, document)->length);
    return pattern_row_end(run);
}

static exit_status run_docs(const invocation *call)
{
    /* Each pattern of a file has a listing of its own. */
    refuse_together(call, OPTION_PATTERN_FILE, OPTION_PATTERN);
    refuse_together(call, OPTION_PATTERN_FILE, OPTION_ALL);
    if (has_option(call, OPTION_PATTERN_FILE)) {
        return answer_patterns(call, (pattern_run){.ask = ask_selection});
    }
    pattern_run run = {.search = search_of(call), .state = session_open(call)};
    text_list patterns = patterns_of(call, OPTION_PATTERN);
    if (call->operand_count > 1) {
        add_pattern(&patterns, call, call->operands[1]);
    }
    run.search.limit = rows_wanted(call);
    session_require(&run.state,
                    select_documents(&run, patterns.items, patterns.count,
                                     patterns.count > 0 ? print_document : print_length));
    text_list_free(&patterns);
    return session_close(&run.state);
}

const command_spec docs_command = {
    .name = "docs",
    .group = GROUP_SEARCH,
    .operands = "INDEX [PATTERN]",
    .min_operands = 1,
    .max_operands = 2,
    .summary = "list the documents that hold some patterns, or all",
    .details = "Prints DOC COUNT for each document that holds the pattern or one of those of -e, "
               "where COUNT is the occurrences of them all. With no pattern to hold it prints DOC "
               "LENGTH for every document that --without leaves.",
    .example = "code.sufdb -i -e malloc -e free --all --without test",
    .run = run_docs,
    .options = {OPTION_PATTERN, OPTION_ALL, OPTION_WITHOUT, PATTERN_OPTIONS, INEXACT_OPTIONS,
                OPTION_THREADS},
};
