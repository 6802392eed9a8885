#include "common/command.h"

#include <stdarg.h>
#include <stdio.h>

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

const command_spec *command_named(const program_spec *program, const char *name)
{
    for (size_t i = 0; i < program->command_count; i++) {
        if (strcmp(program->commands[i].name, name) == 0) {
            return &program->commands[i];
        }
    }
    return NULL;
}
