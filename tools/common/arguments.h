#ifndef SUFDB_TOOLS_ARGUMENTS_H
#define SUFDB_TOOLS_ARGUMENTS_H

#include "common/command.h"

/* Fills in the options of a call whose command is known, or dies. Gathers the operands at the start
 * of `arguments`, whose first item is the command's name. */
void parse_arguments(invocation *call, int count, char **arguments);

#endif
