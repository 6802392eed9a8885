/* The commands of `sufdb`. Each parses, calls the library, and prints. */
#ifndef SUFDB_TOOLS_QUERY_COMMANDS_H
#define SUFDB_TOOLS_QUERY_COMMANDS_H

#include "common/command.h"

/* patterns.c */
exit_status run_contains(const invocation *call);
exit_status run_count(const invocation *call);
exit_status run_locate(const invocation *call);
exit_status run_prefix(const invocation *call);
exit_status run_suffix(const invocation *call);
exit_status run_docs(const invocation *call);
exit_status run_next(const invocation *call);

/* contents.c */
exit_status run_extract(const invocation *call);
exit_status run_info(const invocation *call);

#endif
