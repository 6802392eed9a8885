/* The commands of `sufdb-index`. */
#ifndef SUFDB_TOOLS_INDEX_COMMANDS_H
#define SUFDB_TOOLS_INDEX_COMMANDS_H

#include "common/command.h"

exit_status run_build(const invocation *call);
exit_status run_add(const invocation *call);
exit_status run_remove(const invocation *call);
exit_status run_update(const invocation *call);
exit_status run_compact(const invocation *call);
exit_status run_pack(const invocation *call);
exit_status run_unpack(const invocation *call);

#endif
