/* Filling in a sufdb_error. Each `fail` form is an expression whose value is the status. */
#ifndef SUFDB_BASE_ERROR_H
#define SUFDB_BASE_ERROR_H

#include "sufdb.h"

/* Returns a failure to the caller. Only for functions that hold nothing to release. */
#define TRY(call)                           \
    do {                                    \
        const sufdb_status tried_ = (call); \
        if (tried_ != SUFDB_OK) {           \
            return tried_;                  \
        }                                   \
    } while (0)

/* Appends ": " and the system's words for `number` unless that is 0. `error` may be NULL. */
void error_set(sufdb_error *error, sufdb_status status, int number, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

#define fail(error, status, ...) (error_set(error, status, 0, __VA_ARGS__), (sufdb_status)(status))
#define fail_system(error, number, ...) \
    (error_set(error, SUFDB_ERROR_SYSTEM, number, __VA_ARGS__), (sufdb_status)SUFDB_ERROR_SYSTEM)

static inline sufdb_status fail_memory(sufdb_error *error)
{
    return fail(error, SUFDB_ERROR_MEMORY, "out of memory");
}

/* Turns the result of a step that can only run out of memory into a status. */
static inline sufdb_status check_memory(bool succeeded, sufdb_error *error)
{
    return succeeded ? SUFDB_OK : fail_memory(error);
}

#endif
