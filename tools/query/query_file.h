/* A file or folder of queries, read in batches as the index's own files were. */
#ifndef SUFDB_TOOLS_QUERY_FILE_H
#define SUFDB_TOOLS_QUERY_FILE_H

#include "common/skips.h"
#include "common/text_list.h"
#include "query/pattern_source.h"

#define QUERY_BATCH_BYTES ((size_t)8 << 20)

#define QUERY_FILE_OPTIONS \
    OPTION_FORMAT, OPTION_FIELD, OPTION_ID_FIELD, OPTION_ENCODING, OPTION_KEEP_GOING

typedef struct {
    session *state;
    sufdb_query_reader *reader;
    text_list names; /* the current batch */
    text_list texts;
    const char *textless; /* what to call the input if it ends now, without any text; else NULL */
} query_file;

/* From QUERY_FILE_OPTIONS, and --include and --exclude where the command has them. */
sufdb_query_file_options query_file_options_of(const invocation *call);

/* `file` starts zeroed. */
void query_file_open(query_file *file, session *state, const char *const *paths, size_t path_count);

/* Replaces the batch with the next records, about `bytes` of them. False at the end. */
bool query_file_read(query_file *file, size_t bytes);

void query_file_close(query_file *file);

#endif
