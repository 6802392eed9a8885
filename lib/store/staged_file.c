#include "store/staged_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "base/observe.h"
#include "base/paths.h"
#include "store/locks.h"

#define NEW_FILE_MODE 0666
#define PERMISSION_BITS 0777

/* Opens and locks whatever stands at the target, unless it must not be replaced. */
static sufdb_status claim_target(staged_file *file, sufdb_error *error)
{
    struct stat status;
    if (stat(file->target, &status) != 0) {
        return errno == ENOENT ? SUFDB_OK
                               : fail_system(error, errno, "cannot write %s", file->path);
    }
    if (S_ISREG(status.st_mode)) {
        file->old = open(file->target, O_RDWR | O_CLOEXEC);
        if (file->old < 0) {
            file->old = open(file->target, O_RDONLY | O_CLOEXEC);
        }
        if (file->old < 0) {
            return fail_system(error, errno, "cannot read %s, so it is not replaced", file->path);
        }
        if (status.st_size == 0 || file->may_replace(file->old)) {
            return lock_writer(file->old, file->path, false, error);
        }
    }
    return fail(error, SUFDB_ERROR_ARGUMENT, "%s exists and is not %s, so it is not replaced",
                file->path, file->noun);
}

static bool open_nameless(staged_file *file)
{
    char *folder = path_folder(file->target);
    if (folder != NULL && getenv("SUFDB_NAMED_TEMPORARY") == NULL) {
        file->descriptor = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, NEW_FILE_MODE);
    }
    free(folder);
    (void)snprintf(file->handle, sizeof file->handle, "/proc/self/fd/%d", file->descriptor);
    if (file->descriptor >= 0 && access(file->handle, F_OK) != 0) {
        (void)close(file->descriptor);
        file->descriptor = -1;
    }
    return file->descriptor >= 0;
}

static sufdb_status open_named(staged_file *file, sufdb_error *error)
{
    file->descriptor =
        open(file->temporary, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, NEW_FILE_MODE);
    if (file->descriptor < 0) {
        return fail_system(error, errno, "cannot write %s", file->path);
    }
    TRY(lock_writer(file->descriptor, file->temporary, false, error));
    file->is_named = true;
    observe_temporary_file(file->observer, file->temporary);
    return ftruncate(file->descriptor, 0) == 0
               ? SUFDB_OK
               : fail_system(error, errno, "cannot write %s", file->temporary);
}

sufdb_status staged_open(staged_file *file, const char *path, const char *noun,
                         file_test *may_replace, const sufdb_observer *observer, sufdb_error *error)
{
    file->path = path;
    file->noun = noun;
    file->may_replace = may_replace;
    file->observer = observer;
    if (*path == '\0') {
        return fail(error, SUFDB_ERROR_ARGUMENT, "the name of the file to write is empty");
    }
    file->target = realpath(path, NULL);
    if (file->target == NULL) {
        file->target = strdup(path);
    }
    if (file->target == NULL || asprintf(&file->temporary, "%s.sufdb-tmp", file->target) < 0) {
        file->temporary = NULL;
        return fail_memory(error);
    }
    TRY(claim_target(file, error));
    return open_nameless(file) ? SUFDB_OK : open_named(file, error);
}

const char *staged_path(const staged_file *file)
{
    return file->is_named ? file->temporary : file->handle;
}

static void forget_name(staged_file *file)
{
    file->is_named = false;
    observe_temporary_file(file->observer, NULL);
}

/* A link cannot replace a file, so over an old one the new one needs a name for a moment. */
static bool move_into_place(staged_file *file)
{
    if (!file->is_named) {
        if (file->old < 0) {
            return linkat(AT_FDCWD, file->handle, AT_FDCWD, file->target, AT_SYMLINK_FOLLOW) == 0;
        }
        (void)unlink(file->temporary); /* left by a kill at this very step, if at all */
        file->is_named = true;
        observe_temporary_file(file->observer, file->temporary);
        if (linkat(AT_FDCWD, file->handle, AT_FDCWD, file->temporary, AT_SYMLINK_FOLLOW) != 0) {
            return false;
        }
    }
    if (rename(file->temporary, file->target) != 0) {
        return false;
    }
    forget_name(file);
    return true;
}

/* Makes the new name durable. Some file systems cannot, and the file is in place either way. */
static void sync_folder(const char *target)
{
    char *folder = path_folder(target);
    const int descriptor = folder != NULL ? open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    if (descriptor >= 0) {
        (void)fsync(descriptor);
        (void)close(descriptor);
    }
    free(folder);
}

sufdb_status staged_publish(staged_file *file, sufdb_error *error)
{
    if (file->old < 0) {
        TRY(claim_target(file, error)); /* something may have appeared meanwhile */
    }
    struct stat old;
    if (file->old >= 0 && fstat(file->old, &old) == 0) {
        (void)fchmod(file->descriptor, old.st_mode & PERMISSION_BITS); /* where modes exist */
    }
    if (fsync(file->descriptor) != 0 || !move_into_place(file)) {
        return fail_system(error, errno, "cannot write %s", file->path);
    }
    sync_folder(file->target);
    return SUFDB_OK;
}

void staged_close(staged_file *file)
{
    if (file->is_named) {
        (void)unlink(file->temporary);
        forget_name(file);
    }
    if (file->descriptor >= 0) {
        (void)close(file->descriptor);
    }
    if (file->old >= 0) {
        (void)close(file->old);
    }
    free(file->target);
    free(file->temporary);
    *file = STAGED_FILE_INIT;
}
