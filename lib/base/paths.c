#include "base/paths.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

file_identity identity_of(const struct stat *status)
{
    return (file_identity){status->st_dev, status->st_ino};
}

file_identity identity_of_path(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 ? identity_of(&status) : (file_identity){0};
}

file_identity identity_of_descriptor(int descriptor)
{
    struct stat status;
    return fstat(descriptor, &status) == 0 ? identity_of(&status) : (file_identity){0};
}

char *path_join(const char *folder, const char *name)
{
    const size_t length = strlen(folder);
    const char *slash = length == 0 || folder[length - 1] == '/' ? "" : "/";
    char *path = NULL;
    return asprintf(&path, "%s%s%s", folder, slash, name) < 0 ? NULL : path;
}

char *path_folder(const char *path)
{
    const char *slash = strrchr(path, '/');
    if (slash == NULL) {
        return strdup(".");
    }
    return strndup(path, slash == path ? 1 : (size_t)(slash - path));
}

char *path_real_folder(const char *path)
{
    char *real = realpath(path, NULL);
    char *folder = path_folder(real != NULL ? real : path);
    char *real_folder = folder != NULL ? realpath(folder, NULL) : NULL;
    free(real);
    free(folder);
    return real_folder;
}

/* Between two real paths. */
static char *relative_path(const char *from, const char *to)
{
    for (;;) { /* past the folders that they share */
        from += *from == '/';
        to += *to == '/';
        const size_t length = strcspn(from, "/");
        if (length == 0 || length != strcspn(to, "/") || strncmp(from, to, length) != 0) {
            break;
        }
        from += length;
        to += length;
    }
    char *path = strdup(*to != '\0' ? to : ".");
    for (; path != NULL && *from != '\0'; from += strspn(from, "/")) {
        char *longer = path_join("..", path);
        free(path);
        path = longer;
        from += strcspn(from, "/");
    }
    return path;
}

char *path_from_file(const char *file, const char *folder)
{
    char *from = path_real_folder(file);
    char *to = realpath(folder, NULL);
    char *path = from != NULL && to != NULL ? relative_path(from, to) : NULL;
    free(from);
    free(to);
    return path;
}

bool strings_adopt(string_list *list, char *string)
{
    if (string != NULL && vector_push(list, string)) {
        return true;
    }
    free(string);
    return false;
}

bool strings_add_copy(string_list *list, const char *string)
{
    return strings_adopt(list, strdup(string));
}

static int compare_strings(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

void strings_sort(string_list *list)
{
    vector_sort(list, compare_strings);
}

void strings_free(string_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i]);
    }
    vector_free(list);
}
