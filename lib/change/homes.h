/* Finds the folder from which each batch's relative paths start, though the index may
 * have moved. */
#ifndef SUFDB_CHANGE_HOMES_H
#define SUFDB_CHANGE_HOMES_H

#include "build/sources.h"

typedef VECTOR(int) folder_handles;

/* One for each batch. Fails if no source at all is found: an index that was copied elsewhere must
 * not be emptied by an update. `folders` is to be closed regardless. */
sufdb_status homes_open(const char *index_path, const source_record *record,
                        folder_handles *folders, sufdb_error *error);

void homes_close(folder_handles *folders);

bool path_is_missing(int folder, const char *path);

#endif
