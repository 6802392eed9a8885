/* Calling a sufdb_observer, any of whose members may be NULL. */
#ifndef SUFDB_BASE_OBSERVE_H
#define SUFDB_BASE_OBSERVE_H

#include "sufdb.h"

static inline void observe_progress(const sufdb_observer *observer, const char *phase,
                                    uint64_t done, uint64_t total)
{
    if (observer->progress != NULL) {
        observer->progress(observer->context, phase, done, total);
    }
}

static inline void observe_warning(const sufdb_observer *observer, const char *message)
{
    if (observer->warning != NULL) {
        observer->warning(observer->context, message);
    }
}

static inline void observe_skipped(const sufdb_observer *observer, const char *path,
                                   sufdb_skip_reason reason)
{
    if (observer->skipped != NULL) {
        observer->skipped(observer->context, path, reason);
    }
}

static inline void observe_temporary_file(const sufdb_observer *observer, const char *path)
{
    if (observer->temporary_file != NULL) {
        observer->temporary_file(observer->context, path);
    }
}

#endif
