/* grep: options and output as GNU grep's. */
#include <stdlib.h>

#include "common/text_list.h"
#include "query/commands.h"
#include "query/pattern_source.h"

#define COLOUR_NAME "\033[35m"
#define COLOUR_NUMBER "\033[32m"
#define COLOUR_SEPARATOR "\033[36m"
#define COLOUR_MATCH "\033[01;31m"
#define COLOUR_OFF "\033[m"

typedef enum {
    COLOUR_AUTO,
    COLOUR_ALWAYS,
    COLOUR_NEVER
} colour_choice;

typedef struct {
    session state;
    text_list patterns;
    bool to_terminal;
    bool colours;
    bool shows_names;
    bool shows_numbers;
    bool only_matching;
    bool parts_groups;
    bool lists_with;
    bool lists_without;
    bool found;
    uint64_t last_document;
    uint64_t last_line; /* 0 before the first */
} grep_printer;

static void set_colour(const grep_printer *printer, const char *colour)
{
    if (printer->colours) {
        out_string(colour);
    }
}

static void print_name(grep_printer *printer, uint64_t document)
{
    set_colour(printer, COLOUR_NAME);
    session_print_name(&printer->state, document);
    set_colour(printer, COLOUR_OFF);
}

static void print_separator(const grep_printer *printer, char separator)
{
    set_colour(printer, COLOUR_SEPARATOR);
    out_char(separator);
    set_colour(printer, COLOUR_OFF);
}

static void print_head(grep_printer *printer, const sufdb_grep_result *result)
{
    const char separator = result->kind == SUFDB_GREP_CONTEXT ? '-' : ':';
    if (printer->shows_names) {
        print_name(printer, result->place.document);
        print_separator(printer, separator);
    }
    if (printer->shows_numbers && result->kind != SUFDB_GREP_COUNT) {
        set_colour(printer, COLOUR_NUMBER);
        out_number(result->number);
        set_colour(printer, COLOUR_OFF);
        print_separator(printer, separator);
    }
}

/* Into a pipe the bytes go as they are, as grep's do. */
static void print_part(const grep_printer *printer, sufdb_bytes line, size_t from, size_t to,
                       bool is_match)
{
    set_colour(printer, is_match ? COLOUR_MATCH : "");
    if (printer->to_terminal || printer->colours) {
        const bool ends_in_cr = to == line.length && to > from && line.data[to - 1] == '\r';
        out_escaped(ESCAPE_TERMINAL, (sufdb_bytes){line.data + from, to - from - ends_in_cr});
    } else {
        out_bytes((sufdb_bytes){line.data + from, to - from});
    }
    set_colour(printer, is_match ? COLOUR_OFF : "");
}

static bool end_line(grep_printer *printer)
{
    out_char('\n');
    return row_end(&printer->state);
}

static bool print_json(grep_printer *printer, const sufdb_grep_result *result, sufdb_range part)
{
    session *state = &printer->state;
    row_document(state, "doc", result->place.document);
    row_number(state, "line", result->number);
    row_number(state, "offset", result->place.offset + part.offset);
    row_text(state, "text", (sufdb_bytes){result->text.data + part.offset, part.length});
    if (result->kind == SUFDB_GREP_CONTEXT) {
        row_literal(state, "context", "", "true");
    }
    return row_end(state);
}

static bool print_matches(grep_printer *printer, const sufdb_grep_result *result)
{
    bool goes_on = true;
    for (size_t i = 0; i < result->match_count && goes_on; i++) {
        const sufdb_range match = result->matches[i];
        if (printer->state.json) {
            goes_on = print_json(printer, result, match);
        } else {
            print_head(printer, result);
            print_part(printer, result->text, match.offset, match.offset + match.length, true);
            goes_on = end_line(printer);
        }
    }
    return goes_on;
}

static bool print_line(grep_printer *printer, const sufdb_grep_result *result)
{
    if (printer->parts_groups && printer->last_line > 0 &&
        (result->place.document != printer->last_document ||
         result->number != printer->last_line + 1)) {
        print_separator(printer, '-');
        print_separator(printer, '-');
        out_char('\n');
    }
    printer->last_document = result->place.document;
    printer->last_line = result->number;
    if (printer->only_matching) {
        return print_matches(printer, result);
    }
    if (printer->state.json) {
        return print_json(printer, result, (sufdb_range){0, result->text.length});
    }
    print_head(printer, result);
    size_t printed = 0;
    for (size_t i = 0; i < result->match_count; i++) {
        const sufdb_range match = result->matches[i];
        print_part(printer, result->text, printed, match.offset, false);
        printed = match.offset + match.length;
        print_part(printer, result->text, match.offset, printed, true);
    }
    print_part(printer, result->text, printed, result->text.length, false);
    return end_line(printer);
}

static bool print_binary(grep_printer *printer, uint64_t document)
{
    if (printer->state.json) {
        row_document(&printer->state, "doc", document);
        row_literal(&printer->state, "binary", "", "true");
        return row_end(&printer->state);
    }
    out_string("Binary file ");
    print_name(printer, document);
    out_string(" matches");
    return end_line(printer);
}

static bool print_count(grep_printer *printer, const sufdb_grep_result *result)
{
    const bool lists = printer->lists_with || printer->lists_without;
    if (printer->state.quiet || (printer->lists_without && result->number > 0)) {
        return !printer->state.quiet;
    }
    if (printer->state.json) {
        row_document(&printer->state, "doc", result->place.document);
        if (!lists) {
            row_number(&printer->state, "count", result->number);
        }
        return row_end(&printer->state);
    }
    if (lists) {
        print_name(printer, result->place.document);
    } else {
        print_head(printer, result);
        out_number(result->number);
    }
    return end_line(printer);
}

static bool print_result(void *context, const sufdb_grep_result *result)
{
    grep_printer *printer = context;
    printer->found |= result->kind != SUFDB_GREP_COUNT || result->number > 0;
    if (result->kind == SUFDB_GREP_COUNT) {
        return print_count(printer, result);
    }
    return result->kind == SUFDB_GREP_BINARY ? print_binary(printer, result->place.document)
                                             : print_line(printer, result);
}

static bool add_batch(session *state, const pattern_batch *batch, void *context)
{
    (void)state;
    for (size_t i = 0; i < batch->count; i++) {
        text_list_add(context, batch->patterns[i]);
    }
    return true;
}

/* As in grep, each line of an argument is a pattern. */
static void add_argument(grep_printer *printer, const char *argument)
{
    char *copy = text_copy(bytes_of(argument));
    sufdb_bytes rest = pattern_argument(printer->state.call, copy);
    for (const uint8_t *feed; (feed = memchr(rest.data, '\n', rest.length)) != NULL;) {
        const size_t length = (size_t)(feed - rest.data);
        text_list_add(&printer->patterns, (sufdb_bytes){rest.data, length});
        rest = (sufdb_bytes){feed + 1, rest.length - length - 1};
    }
    text_list_add(&printer->patterns, rest);
    free(copy);
}

static void gather_patterns(grep_printer *printer)
{
    const invocation *call = printer->state.call;
    const bool by_option = has_option(call, OPTION_REGEXP) || has_option(call, OPTION_REGEXP_FILE);
    if (by_option == (call->operand_count > 1)) {
        die_usage(call,
                  by_option ? "with -e or -f, give only the index" : "the expression is missing");
    }
    if (!by_option) {
        add_argument(printer, call->operands[1]);
    }
    for (size_t i = 0; i < call->options[OPTION_REGEXP].count; i++) {
        add_argument(printer, call->options[OPTION_REGEXP].texts[i]);
    }
    if (has_option(call, OPTION_REGEXP_FILE)) {
        for_each_batch(&printer->state, OPTION_REGEXP_FILE, add_batch, &printer->patterns);
    }
}

static uint32_t context_lines(const invocation *call, option_id side)
{
    return (uint32_t)option_number(call, has_option(call, side) ? side : OPTION_CONTEXT);
}

static sufdb_grep_options grep_options_of(const grep_printer *printer)
{
    const invocation *call = printer->state.call;
    const bool one_is_enough =
        printer->lists_with || printer->lists_without || printer->state.quiet;
    const bool counts = has_option(call, OPTION_COUNT_LINES) && !one_is_enough;
    return (sufdb_grep_options){
        .fixed = has_option(call, OPTION_FIXED) || has_option(call, OPTION_HEX),
        .ignore_case = has_option(call, OPTION_IGNORE_CASE),
        .whole_words = has_option(call, OPTION_WORD),
        .whole_lines = has_option(call, OPTION_WHOLE_LINE),
        .invert = has_option(call, OPTION_INVERT),
        .binary_as_text = has_option(call, OPTION_AS_TEXT),
        .with_matches = printer->only_matching || printer->colours,
        .counts_only = counts || one_is_enough,
        .with_zeros = counts || (printer->lists_without && !printer->state.quiet),
        .scan = has_option(call, OPTION_SCAN),
        .max_count = one_is_enough ? 1 : option_number(call, OPTION_MAX_COUNT),
        .before = context_lines(call, OPTION_BEFORE),
        .after = context_lines(call, OPTION_AFTER),
        .includes = call->options[OPTION_INCLUDE].texts,
        .include_count = call->options[OPTION_INCLUDE].count,
        .excludes = call->options[OPTION_EXCLUDE_DOCUMENTS].texts,
        .exclude_count = call->options[OPTION_EXCLUDE_DOCUMENTS].count,
    };
}

static bool wants_colour(const invocation *call)
{
    const colour_choice choice = (colour_choice)option_number(call, OPTION_COLOR);
    const char *refusal = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return !has_option(call, OPTION_JSON) &&
           (choice == COLOUR_ALWAYS ||
            (choice == COLOUR_AUTO && out_is_terminal() && (refusal == NULL || *refusal == '\0') &&
             terminal != NULL && strcmp(terminal, "dumb") != 0));
}

exit_status run_grep(const invocation *call)
{
    refuse_together(call, OPTION_FILES_WITH, OPTION_FILES_WITHOUT);
    grep_printer printer = {
        .state = session_open(call),
        .to_terminal = out_is_terminal(),
        .colours = wants_colour(call),
        .shows_names = !has_option(call, OPTION_NO_NAME),
        .shows_numbers = !has_option(call, OPTION_NO_LINE_NUMBER),
        .only_matching = has_option(call, OPTION_ONLY_MATCHING),
        .parts_groups = !has_option(call, OPTION_JSON) &&
                        (has_option(call, OPTION_AFTER) || has_option(call, OPTION_BEFORE) ||
                         has_option(call, OPTION_CONTEXT)),
        .lists_with = has_option(call, OPTION_FILES_WITH),
        .lists_without = has_option(call, OPTION_FILES_WITHOUT),
    };
    session *state = &printer.state;
    gather_patterns(&printer);
    const sufdb_grep_options options = grep_options_of(&printer);
    sufdb_grep_plan plan = {.description = "none, because -m 0 selects no line"};
    if (!has_option(call, OPTION_MAX_COUNT) || option_number(call, OPTION_MAX_COUNT) > 0) {
        session_require(state,
                        sufdb_grep(state->index, printer.patterns.items, printer.patterns.count,
                                   &options, print_result, &printer, &plan, &state->error));
    }
    if (has_option(call, OPTION_EXPLAIN)) {
        tell("plan: %s", plan.description);
    }
    text_list_free(&printer.patterns);
    (void)session_close(state);
    return exit_if_found(printer.found);
}
