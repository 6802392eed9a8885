/* The commands about repeats and palindromes. */
#include "query/commands.h"
#include "query/watch.h"

static uint64_t required_min_length(const invocation *call)
{
    if (!has_option(call, OPTION_MIN_LENGTH)) {
        die_usage(call, "--min-length is missing");
    }
    return option_number(call, OPTION_MIN_LENGTH);
}

/* 0 for all. */
static exit_status run_longest_repeat(const invocation *call)
{
    session state = session_open(call);
    watch_progress(&state);
    return watch_finish(&state,
                        sufdb_longest_repeat(state.index, watch_print_span, &state, &state.error));
}

const command_spec longest_repeat_command = {
    .name = "longest-repeat",
    .group = GROUP_REPEATS,
    .operands = "INDEX",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "find the longest strings that occur twice",
    .details = "Prints DOC OFFSET LENGTH TEXT for every occurrence of each longest repeat.",
    .example = "genome.sufdb",
    .run = run_longest_repeat,
    .options = {ROW_OPTIONS, OPTION_THREADS, OPTION_MEMORY},
};

static bool print_repeat(void *context, const sufdb_repeat *repeat, bool reverse)
{
    session *state = context;
    watch_begin_row(state);
    row_place(state, repeat->first);
    row_document(state, "doc2", repeat->second.document);
    row_number(state, "offset2", repeat->second.offset);
    row_number(state, "length", repeat->length);
    if (has_option(state->call, OPTION_BOTH_STRANDS)) {
        row_strand(state, reverse);
    }
    return row_end(state);
}

static exit_status run_repeats(const invocation *call)
{
    const sufdb_repeat_options options = {.min_length = required_min_length(call),
                                          .limit = rows_wanted(call),
                                          .both_strands = has_option(call, OPTION_BOTH_STRANDS)};
    session state = session_open(call);
    watch_progress(&state);
    return watch_finish(
        &state, sufdb_find_repeats(state.index, &options, print_repeat, &state, &state.error));
}

const command_spec repeats_command = {
    .name = "repeats",
    .group = GROUP_REPEATS,
    .operands = "INDEX --min-length N",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "list the maximal repeated pairs",
    .details = "Prints DOC OFFSET DOC OFFSET LENGTH for each pair of equal strings that extend on "
               "neither side, the earlier place first. Ambiguity codes such as N, and X in "
               "protein, are in no repeat. --both-strands adds a last column, which is - where one "
               "string is the reverse complement of the other.",
    .example = "genome.sufdb --min-length 100",
    .run = run_repeats,
    .options = {OPTION_MIN_LENGTH, OPTION_BOTH_STRANDS, ROW_OPTIONS, OPTION_THREADS, OPTION_MEMORY},
};

static bool print_hairpin(void *context, const sufdb_hairpin *hairpin)
{
    session *state = context;
    row_span(state, &hairpin->span);
    row_number(state, "stem", hairpin->stem);
    row_number(state, "loop", hairpin->loop);
    return row_end(state);
}

/* The minimum length counts both arms, so that without a loop it means what it does for a
 * palindrome. */
static exit_status run_hairpins(const invocation *call)
{
    if (!has_option(call, OPTION_REVERSE_COMPLEMENT)) {
        die_usage(call, "--max-loop needs --reverse-complement");
    }
    const sufdb_hairpin_options options = {.min_stem =
                                               (option_number(call, OPTION_MIN_LENGTH) + 1) / 2,
                                           .max_loop = option_number(call, OPTION_MAX_LOOP),
                                           .limit = rows_wanted(call)};
    session state = session_open(call);
    session_require(&state,
                    sufdb_hairpins(state.index, &options, print_hairpin, &state, &state.error));
    return session_close(&state);
}

static exit_status run_palindromes(const invocation *call)
{
    if (has_option(call, OPTION_MAX_LOOP)) {
        return run_hairpins(call);
    }
    const sufdb_palindrome_options options = {.min_length = option_number(call, OPTION_MIN_LENGTH),
                                              .reverse_complement =
                                                  has_option(call, OPTION_REVERSE_COMPLEMENT),
                                              .limit = rows_wanted(call)};
    session state = session_open(call);
    session_require(
        &state, sufdb_palindromes(state.index, &options, watch_print_span, &state, &state.error));
    return session_close(&state);
}

const command_spec palindromes_command = {
    .name = "palindromes",
    .group = GROUP_REPEATS,
    .operands = "INDEX",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "find palindromes and hairpins",
    .details = "Prints DOC OFFSET LENGTH TEXT for the longest palindromes, or for every maximal "
               "one of --min-length bytes or more. Text is mirrored by characters. With "
               "--reverse-complement, --max-loop allows unpaired bases in the middle, and adds the "
               "columns STEM and LOOP. Only the paired bases, of both arms, then count toward the "
               "longest or toward --min-length.",
    .example = "genome.sufdb --reverse-complement --min-length 20",
    .run = run_palindromes,
    .options = {OPTION_MIN_LENGTH, OPTION_REVERSE_COMPLEMENT, OPTION_MAX_LOOP, ROW_OPTIONS},
};
