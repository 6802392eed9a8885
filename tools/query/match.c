/* match: maximal exact matches as rows, as MUMmer prints or reads them, or as PAF. */
#include <inttypes.h>
#include <stdlib.h>

#include "query/commands.h"
#include "query/plot.h"
#include "query/query_file.h"

#define UNKNOWN_QUALITY 255

typedef enum {
    FORM_ROWS,
    FORM_MUMMER,
    FORM_PAF,
    FORM_MGAPS
} match_form;

typedef struct {
    session state;
    query_file file;
    sufdb_match_options options;
    match_form form;
    bool is_printing;
    dot_plot *plot;
    size_t first_query; /* of the batch, counted over all files */
    size_t name_width;  /* MUMmer pads the names to the longest */
    uint64_t *starts;   /* for mgaps: of each document, when all are joined */
    size_t headers;     /* printed for this batch: one for each strand of each query */
} match_printer;

static size_t strand_count(const match_printer *printer)
{
    return printer->options.both_strands ? 2 : 1;
}

static void print_headers_up_to(match_printer *printer, size_t end)
{
    const bool has_headers = printer->form == FORM_MUMMER || printer->form == FORM_MGAPS;
    for (; has_headers && printer->is_printing && printer->headers < end; printer->headers++) {
        out_string("> ");
        out_escaped(ESCAPE_ROW,
                    printer->file.names.items[printer->headers / strand_count(printer)]);
        out_string(printer->headers % strand_count(printer) == 1 ? " Reverse\n" : "\n");
    }
}

static void print_headers_before(match_printer *printer, const sufdb_match *match)
{
    print_headers_up_to(printer, match->query * strand_count(printer) + match->reverse + 1);
}

/* Positions count from 1, and a reverse match's is that of its last base in the query. */
static void print_mummer(match_printer *printer, const sufdb_match *match)
{
    session *state = &printer->state;
    print_headers_before(printer, match);
    out_string("  ");
    session_print_name(state, match->place.document);
    out_format(
        "%*s  %8" PRIu64 "  %8" PRIu64 "  %8" PRIu64 "\n",
        (int)(printer->name_width - session_document(state, match->place.document)->name.length),
        "", match->place.offset + 1, match->query_offset + (match->reverse ? match->length : 1),
        match->length);
}

/* mgaps reads three numbers, and passes over a row that starts with a name. It joins matches whose
 * positions rise together, so those of a reverse match count along the query's reverse complement.
 */
static void print_mgaps(match_printer *printer, const sufdb_match *match)
{
    const uint64_t query_length = printer->file.texts.items[match->query].length;
    const uint64_t offset =
        match->reverse ? query_length - match->query_offset - match->length : match->query_offset;
    print_headers_before(printer, match);
    out_format("%8" PRIu64 "  %8" PRIu64 "  %8" PRIu64 "\n",
               printer->starts[match->place.document] + match->place.offset + 1, offset + 1,
               match->length);
}

static void print_paf(match_printer *printer, const sufdb_match *match)
{
    session *state = &printer->state;
    row_text(state, "query", printer->file.names.items[match->query]);
    row_number(state, "query_length", printer->file.texts.items[match->query].length);
    row_number(state, "query_start", match->query_offset);
    row_number(state, "query_end", match->query_offset + match->length);
    row_strand(state, match->reverse);
    row_document(state, "target", match->place.document);
    row_number(state, "target_length", session_document(state, match->place.document)->length);
    row_number(state, "target_start", match->place.offset);
    row_number(state, "target_end", match->place.offset + match->length);
    row_number(state, "matches", match->length);
    row_number(state, "block_length", match->length);
    row_number(state, "quality", UNKNOWN_QUALITY);
    if (has_option(state->call, OPTION_CIGAR)) {
        out_string("\tcg:Z:");
        out_number(match->length);
        out_char('M');
    }
}

static void print_row(match_printer *printer, const sufdb_match *match)
{
    session *state = &printer->state;
    row_text(state, "query", printer->file.names.items[match->query]);
    row_number(state, "query_offset", match->query_offset);
    row_place(state, match->place);
    row_number(state, "length", match->length);
    row_strand(state, match->reverse);
}

static bool is_wanted(const match_printer *printer)
{
    return printer->is_printing || printer->plot != NULL;
}

static bool print_match(void *context, const sufdb_match *match)
{
    static void (*const printers[])(match_printer *,
                                    const sufdb_match *) = {[FORM_ROWS] = print_row,
                                                            [FORM_MUMMER] = print_mummer,
                                                            [FORM_PAF] = print_paf,
                                                            [FORM_MGAPS] = print_mgaps};
    match_printer *printer = context;
    if (printer->plot != NULL) {
        plot_add_match(printer->plot, printer->first_query + match->query, match);
    }
    if (printer->is_printing) {
        printers[printer->form](printer, match);
        printer->is_printing = row_end(&printer->state);
    }
    return is_wanted(printer);
}

static void match_batch(match_printer *printer)
{
    session *state = &printer->state;
    const text_list *queries = &printer->file.texts;
    for (size_t i = 0; printer->plot != NULL && i < queries->count; i++) {
        plot_add_query(printer->plot, printer->file.names.items[i], queries->items[i].length);
    }
    printer->headers = 0;
    session_require(state,
                    sufdb_find_matches(state->index, queries->items, queries->count,
                                       &printer->options, print_match, printer, &state->error));
    print_headers_up_to(printer, queries->count * strand_count(printer));
    printer->first_query += queries->count;
}

static size_t longest_name(session *state)
{
    sufdb_info info;
    sufdb_get_info(state->index, &info);
    size_t longest = 0;
    for (uint64_t number = 0; number < info.documents; number++) {
        const size_t length = session_document(state, number)->name.length;
        longest = length > longest ? length : longest;
    }
    return longest;
}

/* mgaps knows one reference. nucmer makes one by joining the records with a letter between them,
 * and its postnuc parts them again, so this counts in the same way. */
static uint64_t *joined_starts(session *state)
{
    sufdb_info info;
    sufdb_get_info(state->index, &info);
    uint64_t *starts = reallocate(NULL, info.documents, sizeof *starts);
    for (uint64_t number = 0, start = 0; number < info.documents; number++) {
        starts[number] = start;
        start += session_document(state, number)->length + 1;
    }
    return starts;
}

static exit_status run_match(const invocation *call)
{
    const match_form form = (match_form)option_number(call, OPTION_MATCH_FORMAT);
    if (form != FORM_ROWS) {
        refuse_together(call, OPTION_MATCH_FORMAT, OPTION_JSON);
    }
    if (form != FORM_PAF && has_option(call, OPTION_CIGAR)) {
        die_usage(call, "--cigar needs --output paf");
    }
    match_printer printer = {
        .state = session_open(call),
        .options = {.min_length = option_number(call, OPTION_MIN_MATCH),
                    .both_strands = has_option(call, OPTION_BOTH_STRANDS),
                    .unique = has_option(call, OPTION_UNIQUE),
                    .by_walking = has_option(call, OPTION_WALK),
                    .limit = has_option(call, OPTION_PLOT) ? 0 : rows_wanted(call)},
        .form = has_option(call, OPTION_QUIET) ? FORM_ROWS : form,
        .is_printing = true};
    session *state = &printer.state;
    printer.name_width = form == FORM_MUMMER ? longest_name(state) : 0;
    printer.starts = form == FORM_MGAPS ? joined_starts(state) : NULL;
    printer.plot =
        has_option(call, OPTION_PLOT) ? plot_new(state, option_text(call, OPTION_PLOT)) : NULL;
    for (size_t i = 1; i < call->operand_count; i++) {
        query_file_open(&printer.file, state, (const char *const *)call->operands + i, 1);
        while (is_wanted(&printer) && query_file_read(&printer.file, QUERY_BATCH_BYTES)) {
            match_batch(&printer);
        }
        query_file_close(&printer.file);
    }
    if (printer.plot != NULL) {
        plot_finish(printer.plot);
    }
    free(printer.starts);
    return session_close(state);
}

const command_spec match_command = {
    .name = "match",
    .group = GROUP_COMPARE,
    .operands = "INDEX FILE...",
    .min_operands = 2,
    .max_operands = UNLIMITED,
    .summary = "find the maximal exact matches of queries",
    .details = "Prints QUERY OFFSET DOC OFFSET LENGTH STRAND for each maximal exact match: by "
               "query, the forward strand first, then by offset. Offsets are on the forward "
               "strand of both. --output mummer prints what mummer -b -c -F does, given "
               "--both-strands, and --output mgaps what MUMmer's mgaps clusters. Ambiguity codes "
               "such as N, and X in protein, match nothing.",
    .example = "k12.sufdb e536.fa --both-strands --plot dots.svg",
    .run = run_match,
    .options = {OPTION_MIN_MATCH, OPTION_UNIQUE, OPTION_BOTH_STRANDS, OPTION_MATCH_FORMAT,
                OPTION_CIGAR, OPTION_PLOT, OPTION_WALK, QUERY_FILE_OPTIONS, ROW_OPTIONS,
                OPTION_THREADS},
};
