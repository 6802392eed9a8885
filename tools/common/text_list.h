/* A list that owns copies of byte strings. A zeroed list is empty. Dies when memory is out. */
#ifndef SUFDB_TOOLS_TEXT_LIST_H
#define SUFDB_TOOLS_TEXT_LIST_H

#include "sufdb.h"

typedef struct {
    sufdb_bytes *items;
    char **strings; /* the same, each with a NUL after it */
    size_t count;
    size_t capacity;
} text_list;

void text_list_add(text_list *list, sufdb_bytes text);

/* Leaves it empty. */
void text_list_free(text_list *list);

/* With a NUL after it; the caller frees it. */
char *text_copy(sufdb_bytes text);

#endif
