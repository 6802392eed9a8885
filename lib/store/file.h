/* One index file, mapped for reading. */
#ifndef SUFDB_STORE_FILE_H
#define SUFDB_STORE_FILE_H

#include "store/format.h"

struct store_file {
    char *path;
    struct MDB_env *environment;
    manifest contents;
    sufdb_bytes sources;      /* the record of what was indexed; its checksum is not yet checked */
    VECTOR(uint8_t *) copies; /* of the values that lay in LMDB's own pages */
    size_t first_segment;     /* in the index */
};

/* Opens `path` and appends it to the index, with its segments and runs. */
sufdb_status store_file_attach(sufdb_index *index, const char *path, sufdb_error *error);

/* Whether a value, whose checksum follows `value` in the map, is as it was written. */
bool store_value_is_intact(store_key key, sufdb_bytes value);

sufdb_status store_check_sources(const store_file *file, sufdb_error *error);

void store_file_free(store_file *file);

#endif
