/* The commands of `sufdb-index`. */
#ifndef SUFDB_TOOLS_INDEX_COMMANDS_H
#define SUFDB_TOOLS_INDEX_COMMANDS_H

#include "common/command.h"

exit_status run_build(const invocation *call);

#endif
