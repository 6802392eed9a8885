#include "common/text_list.h"

#include <stdlib.h>

#include "common/output.h"

char *text_copy(sufdb_bytes text)
{
    char *copy = reallocate(NULL, text.length + 1, 1);
    if (text.length > 0) {
        memcpy(copy, text.data, text.length);
    }
    copy[text.length] = '\0';
    return copy;
}

void text_list_add(text_list *list, sufdb_bytes text)
{
    if (list->count == list->capacity) {
        list->capacity = list->capacity * 2 + 16;
        list->items = reallocate(list->items, list->capacity, sizeof *list->items);
        list->strings = reallocate(list->strings, list->capacity, sizeof *list->strings);
    }
    char *copy = text_copy(text);
    list->strings[list->count] = copy;
    list->items[list->count++] = (sufdb_bytes){(const uint8_t *)copy, text.length};
}

void text_list_free(text_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->strings[i]);
    }
    free(list->items);
    free(list->strings);
    *list = (text_list){0};
}
