#ifndef SUFDB_TOOLS_PROGRAM_H
#define SUFDB_TOOLS_PROGRAM_H

#include "common/command.h"

/* Parses the command line, runs the command, and flushes its output. */
int program_main(const program_spec *program, int argc, char **argv);

#endif
