#include "common/command.h"

#include <getopt.h>
#include <inttypes.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/help.h"

#define FIRST_LONG_CODE 256
#define LONGEST_WORD 32

void die_usage(const invocation *call, const char *format, ...)
{
    char problem[1024];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(problem, sizeof problem, format, arguments);
    va_end(arguments);
    const char *program = call->program->name;
    const command_spec *command = call->command;
    tell("%s", problem);
    die("usage: %s %s [OPTIONS] %s; see '%s %s --help'", program, command->name, command->operands,
        program, command->name);
}

void refuse_together(const invocation *call, option_id a, option_id b)
{
    if (has_option(call, a) && has_option(call, b)) {
        die_usage(call, "--%s and --%s do not go together", option_spec_of(a)->name,
                  option_spec_of(b)->name);
    }
}

bool parse_number(sufdb_bytes text, uint64_t *number)
{
    *number = 0;
    for (size_t i = 0; i < text.length; i++) {
        const unsigned digit = (unsigned)text.data[i] - '0';
        if (digit > 9 || __builtin_mul_overflow(*number, 10, number) ||
            __builtin_add_overflow(*number, digit, number)) {
            return false;
        }
    }
    return text.length > 0;
}

sufdb_input_options input_options_of(const invocation *call)
{
    /* The choices of --format stand in the order of sufdb_format. */
    return (sufdb_input_options){.format = (sufdb_format)option_number(call, OPTION_FORMAT),
                                 .field = option_text(call, OPTION_FIELD),
                                 .encoding = option_text(call, OPTION_ENCODING)};
}

static bool parse_size(const char *text, uint64_t *size)
{
    static const char units[] = "KMGTkmgt";
    const size_t length = strspn(text, "0123456789.");
    char *end = NULL;
    double value = strtod(text, &end);
    const char *rest = text + length;
    const char *unit = *rest != '\0' ? strchr(units, *rest) : NULL;
    if (unit != NULL) {
        value *= (double)(UINT64_C(1) << 10 * ((unit - units) % 4 + 1));
        rest += rest[1] == 'i' ? 2 : 1;
    }
    if (end != text + length || (*rest != '\0' && strcmp(rest, "B") != 0) || value < 1 ||
        value > 1e18) {
        return false;
    }
    *size = (uint64_t)value;
    return true;
}

static bool parse_choice(const char *choices, const char *text, uint64_t *number)
{
    for (*number = 0;; ++*number) {
        const size_t length = strcspn(choices, "|");
        if (strlen(text) == length && strncmp(choices, text, length) == 0) {
            return true;
        }
        if (choices[length] == '\0') {
            return false;
        }
        choices += length + 1;
    }
}

static void take_value(invocation *call, option_id id, const char *text)
{
    const option_spec *spec = option_spec_of(id);
    option_values *values = &call->options[id];
    values->texts = reallocate(values->texts, values->count + 1, sizeof *values->texts);
    values->texts[values->count++] = text;
    if (text == NULL) {
        values->number = 0;
    } else if (spec->kind == VALUE_NUMBER) {
        if (!parse_number(bytes_of(text), &values->number) || values->number < spec->least ||
            values->number > spec->most) {
            die_usage(call, "--%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'",
                      spec->name, spec->least, spec->most, text);
        }
    } else if (spec->kind == VALUE_SIZE && !parse_size(text, &values->number)) {
        die_usage(call, "--%s takes a size such as 512M or 8G, not '%s'", spec->name, text);
    } else if (spec->kind >= VALUE_CHOICE && !parse_choice(spec->value, text, &values->number)) {
        die_usage(call, "--%s takes one of %s, not '%s'", spec->name, spec->value, text);
    }
}

static size_t edit_distance(const char *a, const char *b)
{
    const size_t a_length = strnlen(a, LONGEST_WORD);
    const size_t b_length = strnlen(b, LONGEST_WORD);
    size_t row[LONGEST_WORD + 1];
    for (size_t j = 0; j <= b_length; j++) {
        row[j] = j;
    }
    for (size_t i = 1; i <= a_length; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= b_length; j++) {
            const size_t replaced = diagonal + (a[i - 1] != b[j - 1]);
            const size_t shifted = (row[j] < row[j - 1] ? row[j] : row[j - 1]) + 1;
            diagonal = row[j];
            row[j] = replaced < shifted ? replaced : shifted;
        }
    }
    return row[b_length];
}

/* Of two candidates for a mistyped word, the better one; NULL stands for none. */
static const char *nearer(const char *word, const char *best, const char *candidate)
{
    const size_t bar = best != NULL ? edit_distance(word, best) : 3;
    const bool is_start = best == NULL && strlen(word) > 2 && strstr(candidate, word) != NULL;
    return is_start || edit_distance(word, candidate) < bar ? candidate : best;
}

static _Noreturn void die_of_option(const invocation *call, const char *argument, int code)
{
    if (code == ':') {
        die_usage(call, "%s needs a value", argument);
    }
    if (optopt >= FIRST_LONG_CODE) {
        die_usage(call, "'%s' takes no value", argument);
    }
    if (optopt != 0) {
        die_usage(call, "unknown option -%c; an argument that starts with '-' goes after '--'",
                  optopt);
    }
    const char *guess = NULL;
    for (const option_id *id = call->command->options; *id != OPTION_END; id++) {
        guess = nearer(argument + 2, guess, option_spec_of(*id)->name);
    }
    if (guess != NULL) {
        die_usage(call, "unknown option %s; did you mean --%s?", argument, guess);
    }
    die_usage(call, "unknown option %s", argument);
}

/* A command's options as getopt wants them. */
typedef struct {
    struct option names[MAX_COMMAND_OPTIONS + 2];
    char letters[2 * MAX_COMMAND_OPTIONS + 4];
    option_id by_letter[FIRST_LONG_CODE];
} getopt_tables;

static void fill_tables(invocation *call, getopt_tables *tables)
{
    *tables = (getopt_tables){.names = {{"help", no_argument, NULL, FIRST_LONG_CODE + OPTION_HELP}},
                              .letters = "-:h",
                              .by_letter = {['h'] = OPTION_HELP}};
    char *letter = tables->letters + strlen(tables->letters);
    struct option *name = tables->names + 1;
    for (const option_id *id = call->command->options; *id != OPTION_END; id++) {
        const option_spec *spec = option_spec_of(*id);
        const int takes = spec->kind == VALUE_NONE              ? no_argument
                          : spec->kind == VALUE_OPTIONAL_CHOICE ? optional_argument
                                                                : required_argument;
        *name++ = (struct option){spec->name, takes, NULL, FIRST_LONG_CODE + (int)*id};
        call->options[*id].number = spec->preset;
        if (spec->letter != 0) {
            tables->by_letter[(uint8_t)spec->letter] = *id;
            *letter++ = spec->letter;
            if (takes == required_argument) {
                *letter++ = ':';
            }
        }
    }
}

/* getopt takes any unique start of a name, but a later release's options could make that ambiguous
 * and so break a script. */
static void refuse_abbreviation(const invocation *call, option_id id, const char *argument)
{
    const char *name = option_spec_of(id)->name;
    if (strcspn(argument + 2, "=") != strlen(name)) {
        die_usage(call, "unknown option %s; did you mean --%s?", argument, name);
    }
}

/* Gathers the operands at the start of `arguments`, whose first item is the command's name. */
static void parse_arguments(invocation *call, int count, char **arguments)
{
    getopt_tables tables;
    fill_tables(call, &tables);
    call->operands = arguments;
    for (;;) {
        const char *argument = optind < count ? arguments[optind] : "";
        const int code = getopt_long(count, arguments, tables.letters, tables.names, NULL);
        if (code == -1) {
            break;
        }
        if (code == 1) {
            arguments[call->operand_count++] = optarg;
        } else if (code == '?' || code == ':') {
            die_of_option(call, argument, code);
        } else if (code >= FIRST_LONG_CODE) {
            refuse_abbreviation(call, (option_id)(code - FIRST_LONG_CODE), argument);
            take_value(call, (option_id)(code - FIRST_LONG_CODE), optarg);
        } else {
            take_value(call, tables.by_letter[code], optarg);
        }
    }
    while (optind < count) {
        arguments[call->operand_count++] = arguments[optind++];
    }
}

static const command_spec *command_named(const program_spec *program, const char *name)
{
    for (size_t i = 0; i < program->command_count; i++) {
        if (strcmp(program->commands[i].name, name) == 0) {
            return &program->commands[i];
        }
    }
    return NULL;
}

static _Noreturn void die_of_command(const program_spec *program, char *const *words)
{
    char spaced[LONGEST_WORD + 3];
    (void)snprintf(spaced, sizeof spaced, " %.*s ", LONGEST_WORD, words[0]);
    if (strstr(program->sibling_commands, spaced) != NULL) {
        die("'%s' is a command of the other program: %s %s", words[0], program->sibling, words[0]);
    }
    if (words[1] != NULL && command_named(program, words[1]) != NULL) {
        die("the command comes first: %s %s %s ...", program->name, words[1], words[0]);
    }
    const char *guess = NULL;
    for (size_t i = 0; i < program->command_count; i++) {
        guess = nearer(words[0], guess, program->commands[i].name);
    }
    if (guess != NULL) {
        die("unknown command '%s'; did you mean '%s'?", words[0], guess);
    }
    die("unknown command '%s'; '%s --help' lists them", words[0], program->name);
}

/* The command's name may follow options. An option's value might spell one too, so in that case it
 * is the first word that does. */
static const command_spec *take_command(const program_spec *program, char **words)
{
    for (size_t i = 0; words[i] != NULL && (i == 0 || words[0][0] == '-'); i++) {
        const command_spec *command = command_named(program, words[i]);
        if (command != NULL) {
            char *name = words[i];
            memmove(words + 1, words, i * sizeof *words);
            words[0] = name;
            return command;
        }
    }
    die_of_command(program, words);
}

static bool run_builtin(const program_spec *program, char **words)
{
    if (strcmp(words[0], "--version") == 0 || strcmp(words[0], "-V") == 0) {
        out_format("%s %s\n", program->name, sufdb_version());
    } else if (strcmp(words[0], "--generate") == 0 && words[1] != NULL) {
        print_generated(program, words[1]);
    } else if (strcmp(words[0], "--help") != 0 && strcmp(words[0], "-h") != 0 &&
               strcmp(words[0], "help") != 0) {
        return false;
    } else if (words[1] != NULL) {
        print_command_help(program, take_command(program, words + 1));
    } else {
        print_program_help(program);
    }
    return true;
}

static exit_status run_command(invocation *call, int count, char **words)
{
    const command_spec *command = call->command = take_command(call->program, words);
    parse_arguments(call, count, words);
    if (has_option(call, OPTION_HELP)) {
        print_command_help(call->program, command);
        return EXIT_FOUND;
    }
    if (call->operand_count < command->min_operands) {
        die_usage(call, "an argument is missing");
    }
    if (call->operand_count > command->max_operands) {
        die_usage(call, "one argument too many: '%s'; quote one that has spaces",
                  call->operands[command->max_operands]);
    }
    return command->run(call);
}

static void on_lost_page(int signal_number)
{
    (void)signal_number;
    (void)tell_from_signal(
        "sufdb: the index was truncated while it was open, or its disk failed\n");
    _exit(EXIT_TROUBLE);
}

int program_main(const program_spec *program, int argc, char **argv)
{
    (void)signal(SIGBUS, on_lost_page);
    (void)signal(SIGXFSZ, SIG_IGN); /* a file size limit is then an error like a full disk */
    if (argc < 2) {
        die("a command is missing; '%s --help' lists them", program->name);
    }
    invocation call = {.program = program};
    const exit_status status =
        run_builtin(program, argv + 1) ? EXIT_FOUND : run_command(&call, argc - 1, argv + 1);
    out_flush();
    for (size_t i = 0; i < OPTION_KINDS; i++) {
        free(call.options[i].texts);
    }
    return (int)status;
}
