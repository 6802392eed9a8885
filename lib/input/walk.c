#include "input/walk.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/bytes.h"
#include "base/error.h"
#include "base/glob.h"
#include "base/observe.h"

typedef struct {
    walker *walk;
    uint32_t root;
    file_list found;
    string_list folders; /* still to be read */
    sufdb_error *error;
} search;

static bool is_version_control(const char *name)
{
    static const char *const names[] = {".git", ".hg", ".svn", ".bzr", ".jj", "_darcs", "CVS"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strcmp(name, names[i]) == 0) {
            return true;
        }
    }
    return false;
}

/* A glob that ends in a slash is for folders alone. */
static sufdb_status check_excluded(const search *state, const char *path, bool is_folder,
                                   bool *excluded)
{
    const walker *walk = state->walk;
    *excluded = glob_matches_any(walk->excludes, walk->exclude_count, path);
    if (!*excluded && is_folder && walk->exclude_count > 0) {
        char *with_slash = path_join(path, "");
        TRY(check_memory(with_slash != NULL, state->error));
        for (size_t i = 0; i < walk->exclude_count; i++) {
            *excluded |= strchr(walk->excludes[i], '/') != NULL &&
                         glob_matches_any(&walk->excludes[i], 1, with_slash);
        }
        free(with_slash);
    }
    return SUFDB_OK;
}

static sufdb_status skip(const search *state, const char *path, sufdb_skip_reason reason)
{
    observe_skipped(state->walk->observer, path, reason);
    return SUFDB_OK;
}

static sufdb_status add_found(search *state, const char *path, found_file file)
{
    file.root = state->root;
    file.path = strdup(path);
    if (file.path == NULL || !vector_push(&state->found, file)) {
        free(file.path);
        return fail_memory(state->error);
    }
    return SUFDB_OK;
}

/* `name` is NULL for a path that the user gave. */
static sufdb_status consider(search *state, const char *path, const char *name,
                             const struct stat *status)
{
    const bool is_folder = S_ISDIR(status->st_mode);
    const bool is_regular = S_ISREG(status->st_mode);
    bool excluded = false;
    if (name != NULL || !is_folder) {
        TRY(check_excluded(state, path, is_folder, &excluded));
    }
    if (excluded) {
        return skip(state, path, SUFDB_SKIP_EXCLUDED);
    }
    if (is_folder) {
        return name != NULL && is_version_control(name)
                   ? skip(state, path, SUFDB_SKIP_VERSION_CONTROL)
                   : check_memory(strings_add_copy(&state->folders, path), state->error);
    }
    if (!is_regular && name != NULL) {
        return skip(state, path, S_ISLNK(status->st_mode) ? SUFDB_SKIP_LINK : SUFDB_SKIP_SPECIAL);
    }
    const file_identity identity = identity_of(status);
    if (is_same_file(identity, state->walk->outputs[0]) ||
        is_same_file(identity, state->walk->outputs[1])) {
        return name != NULL ? skip(state, path, SUFDB_SKIP_INDEX)
                            : fail(state->error, SUFDB_ERROR_ARGUMENT,
                                   "%s is the index itself, so it cannot be an input", path);
    }
    return add_found(state, path,
                     (found_file){.size = is_regular ? (uint64_t)status->st_size : 0,
                                  .identity = status->st_nlink == 1 ? identity : (file_identity){0},
                                  .is_stream = !is_regular});
}

static sufdb_status read_entries(search *state, DIR *folder, const char *folder_path)
{
    for (;;) {
        errno = 0;
        const struct dirent *entry = readdir(folder);
        if (entry == NULL) {
            return errno == 0 ? SUFDB_OK
                              : fail_system(state->error, errno, "cannot read %s", folder_path);
        }
        const char *name = entry->d_name;
        if (strcmp(name, ".") == 0 || strcmp(name, "..") == 0) {
            continue;
        }
        char *path = path_join(folder_path, name);
        TRY(check_memory(path != NULL, state->error));
        struct stat status;
        const sufdb_status result = fstatat(dirfd(folder), name, &status, AT_SYMLINK_NOFOLLOW) == 0
                                        ? consider(state, path, name, &status)
                                        : fail_system(state->error, errno, "cannot read %s", path);
        free(path);
        TRY(result);
    }
}

static sufdb_status read_folder(search *state, const char *path)
{
    const int descriptor = openat(state->walk->base, path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    DIR *folder = descriptor >= 0 ? fdopendir(descriptor) : NULL;
    if (folder == NULL) {
        const int cause = errno;
        if (descriptor >= 0) {
            (void)close(descriptor);
        }
        return fail_system(state->error, cause, "cannot read %s", path);
    }
    const sufdb_status status = read_entries(state, folder, path);
    (void)closedir(folder);
    return status;
}

static sufdb_status find_files(search *state, const char *path)
{
    if (strcmp(path, "-") == 0) {
        return add_found(state, path, (found_file){.is_stream = true});
    }
    struct stat status;
    if (fstatat(state->walk->base, path, &status, AT_SYMLINK_NOFOLLOW) != 0) {
        return fail_system(state->error, errno, "cannot open %s", path);
    }
    if (S_ISLNK(status.st_mode)) {
        /* Lists from git name links too, and some of those lead nowhere. */
        if (fstatat(state->walk->base, path, &status, 0) != 0) {
            return errno == ENOENT || errno == ELOOP
                       ? skip(state, path, SUFDB_SKIP_LINK)
                       : fail_system(state->error, errno, "cannot open %s", path);
        }
        status.st_nlink++; /* one name more, which must not hide the file's own */
    }
    TRY(consider(state, path, NULL, &status));
    while (state->folders.count > 0) {
        char *folder = state->folders.items[--state->folders.count];
        const sufdb_status result = read_folder(state, folder);
        free(folder);
        TRY(result);
    }
    return SUFDB_OK;
}

static int compare_paths(const void *a, const void *b)
{
    return strcmp(((const found_file *)a)->path, ((const found_file *)b)->path);
}

bool walk_note_seen(key_map *seen, const found_file *file, bool *is_first)
{
    const bool by_identity = file->identity.inode != 0;
    const void *key = by_identity ? (const void *)&file->identity : file->path;
    const size_t size = by_identity ? sizeof file->identity : strlen(file->path);
    *is_first = key_map_get(seen, key, size) == 0;
    return key_map_set(seen, key, size, 1);
}

static sufdb_status keep_unseen(search *state, file_list *files)
{
    key_map *seen = state->walk->seen;
    for (size_t i = 0; i < state->found.count; i++) {
        found_file *file = &state->found.items[i];
        bool is_first = true;
        TRY(check_memory(seen == NULL || walk_note_seen(seen, file, &is_first), state->error));
        if (!is_first) {
            observe_skipped(state->walk->observer, file->path, SUFDB_SKIP_REPEATED);
            continue;
        }
        TRY(check_memory(vector_push(files, *file), state->error));
        file->path = NULL;
    }
    return SUFDB_OK;
}

sufdb_status walk_path(walker *walk, const char *path, uint32_t root, file_list *files,
                       sufdb_error *error)
{
    search state = {.walk = walk, .root = root, .error = error};
    sufdb_status status = find_files(&state, path);
    if (status == SUFDB_OK) {
        vector_sort(&state.found, compare_paths);
        status = keep_unseen(&state, files);
    }
    file_list_free(&state.found);
    strings_free(&state.folders);
    return status;
}

void file_list_free(file_list *files)
{
    for (size_t i = 0; i < files->count; i++) {
        free(files->items[i].path);
    }
    vector_free(files);
}
