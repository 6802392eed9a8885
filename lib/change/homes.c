#include "change/homes.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

bool path_is_missing(int folder, const char *path)
{
    struct stat status;
    return fstatat(folder, path, &status, 0) != 0 &&
           (errno == ENOENT || errno == ENOTDIR || errno == EBADF);
}

/* Whether a batch's sources are to be seen from this folder. A root such as "." exists anywhere, so
 * for that it takes one of its files. */
static bool has_sources(const source_record *record, uint32_t batch, int folder)
{
    for (size_t i = 0; i < record->roots.count; i++) {
        const char *path = record->roots.items[i].path;
        if (record->roots.items[i].batch == batch && path != NULL &&
            path[strspn(path, "./")] != '\0' && !path_is_missing(folder, path)) {
            return true;
        }
    }
    for (size_t i = 0; i < record->files.count; i++) {
        const source_file *file = &record->files.items[i];
        if (record->roots.items[file->root].batch == batch && file->path != NULL &&
            !path_is_missing(folder, file->path)) {
            return true;
        }
    }
    return false;
}

/* Where the batch was made, seen from the index; or, if the index has moved, the working folder. */
static sufdb_status open_folder(const char *index_path, const source_record *record, uint32_t batch,
                                folder_handles *folders, bool *found, sufdb_error *error)
{
    char *home = path_real_folder(index_path);
    char *path = home != NULL ? path_join(home, record->batches.items[batch].folder) : NULL;
    free(home);
    TRY(check_memory(path != NULL && vector_push(folders, -1), error));
    int *folder = vector_last(folders);
    *folder = open(path, O_PATH | O_DIRECTORY | O_CLOEXEC);
    free(path);
    if (has_sources(record, batch, *folder)) {
        *found = true;
    } else if (has_sources(record, batch, AT_FDCWD)) {
        if (*folder >= 0) {
            (void)close(*folder);
        }
        *folder = AT_FDCWD;
        *found = true;
    }
    return SUFDB_OK;
}

sufdb_status homes_open(const char *index_path, const source_record *record,
                        folder_handles *folders, sufdb_error *error)
{
    bool found = false;
    TRY(check_memory(vector_reserve(folders, record->batches.count), error));
    for (uint32_t batch = 0; batch < record->batches.count; batch++) {
        TRY(open_folder(index_path, record, batch, folders, &found, error));
    }
    for (size_t i = 0; i < record->files.count && !found; i++) {
        if (record->files.items[i].path != NULL) {
            return fail(error, SUFDB_ERROR_ARGUMENT,
                        "%s: none of its sources is here, not even %s; run this where they are, or "
                        "drop them with 'sufdb-index remove'",
                        index_path, record->files.items[i].path);
        }
    }
    return SUFDB_OK;
}

void homes_close(folder_handles *folders)
{
    for (size_t i = 0; i < folders->count; i++) {
        if (folders->items[i] >= 0) {
            (void)close(folders->items[i]);
        }
    }
    vector_free(folders);
}
