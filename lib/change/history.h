/* An existing index's record of its sources, and what all changes do with it. */
#ifndef SUFDB_CHANGE_HISTORY_H
#define SUFDB_CHANGE_HISTORY_H

#include "build/builder.h"
#include "store/file.h"

/* Opens an index for a change in place, with its record as the builder's sources. */
sufdb_status history_open(const char *path, const sufdb_build_options *options,
                          sufdb_builder **builder, sufdb_error *error);

/* Lists old documents next in the new order. */
sufdb_status history_keep(sufdb_builder *builder, uint64_t first, uint64_t count,
                          sufdb_error *error);

/* Keeps fresh documents from taking the names of these old ones. */
sufdb_status history_reserve_names(sufdb_builder *builder, uint64_t first, uint64_t count,
                                   sufdb_error *error);

/* A number for a path under a root, the same for the same file in any batch. */
hash128 history_file_key(const source_record *record, uint32_t root, const char *path);

#endif
