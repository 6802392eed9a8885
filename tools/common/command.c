#include "common/command.h"

#include <getopt.h>
#include <inttypes.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/help.h"
#include "common/mistakes.h"

#define FIRST_LONG_CODE 256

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

sufdb_input_options input_options_of(const invocation *call)
{
    /* The choices of --format stand in the order of sufdb_format. */
    return (sufdb_input_options){.format = (sufdb_format)option_number(call, OPTION_FORMAT),
                                 .field = option_text(call, OPTION_FIELD),
                                 .encoding = option_text(call, OPTION_ENCODING)};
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
    die_of_unknown_option(call, argument);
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

const command_spec *command_named(const program_spec *program, const char *name)
{
    for (size_t i = 0; i < program->command_count; i++) {
        if (strcmp(program->commands[i].name, name) == 0) {
            return &program->commands[i];
        }
    }
    return NULL;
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
