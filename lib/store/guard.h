/* LMDB trusts its file: a truncated or damaged one makes it fault or abort. The guard reads the
 * pages that LMDB will read, by plain system calls, and checks all that LMDB would not. */
#ifndef SUFDB_STORE_GUARD_H
#define SUFDB_STORE_GUARD_H

#include "sufdb.h"

typedef enum {
    GUARD_READING,
    GUARD_WRITING /* also the list of free pages, which a writer would overwrite */
} guard_purpose;

/* Whether the open file starts as an index does, whatever state the rest is in. */
bool guard_has_signature(int descriptor);

sufdb_status guard_check(int descriptor, const char *path, guard_purpose purpose,
                         sufdb_error *error);

#endif
