#ifndef SUFDB_TOOLS_PATH_LIST_H
#define SUFDB_TOOLS_PATH_LIST_H

#include "common/command.h"

typedef struct {
    char **paths;
    size_t count;
    size_t capacity;
} path_list;

/* The operands from `first` on, then what each --files-from lists. Dies if none is named. */
path_list path_list_of(const invocation *call, size_t first);

void path_list_free(path_list *list);

#endif
