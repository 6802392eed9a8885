#ifndef SUFDB_TOOLS_PATH_LIST_H
#define SUFDB_TOOLS_PATH_LIST_H

#include "common/command.h"
#include "common/text_list.h"

/* The operands from `first` on, then what each --files-from lists. Dies if none is named. */
text_list path_list_of(const invocation *call, size_t first);

#endif
