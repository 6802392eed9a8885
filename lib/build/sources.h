/* The record of what was indexed and how, by which an index follows its sources later.
 *
 * A batch is one `build` or `add` with its options; a root is a path named there; a source is a
 * file found under a root. The sources' documents, in turn, are the index's. Files are known by
 * content and not by time, so equal inputs give equal indexes. A zeroed record is empty. */
#ifndef SUFDB_BUILD_SOURCES_H
#define SUFDB_BUILD_SOURCES_H

#include "base/paths.h"
#include "input/stream.h"
#include "store/file.h"

typedef struct {
    sufdb_format format; /* AUTO stands for FASTA or FASTQ, file by file */
    char *field;         /* these two may be NULL */
    char *encoding;
    char *folder; /* where its relative paths start, as seen from the index's folder */
    string_list excludes;
} source_batch;

typedef struct {
    char *path; /* NULL for what cannot be read again: a pipe, or documents from memory */
    uint32_t batch;
} source_root;

typedef struct {
    char *path; /* NULL just where its root's is */
    uint32_t root;
    fingerprint content;
    uint64_t documents; /* that it still has in the index */
} source_file;

typedef struct {
    VECTOR(source_batch) batches;
    VECTOR(source_root) roots;
    VECTOR(source_file) files;
} source_record;

static inline sufdb_input_options sources_options(const source_batch *batch)
{
    return (sufdb_input_options){
        .format = batch->format, .field = batch->field, .encoding = batch->encoding};
}

/* These copy their strings, and are false when memory is out. */
bool sources_add_batch(source_record *record, const sufdb_input_options *input, const char *folder,
                       const char *const *excludes, size_t exclude_count);
bool sources_add_root(source_record *record, const char *path, uint32_t batch);
bool sources_add_file(source_record *record, source_file file);

bool sources_encode(const source_record *record, byte_vector *encoded);

/* Gives SUFDB_ERROR_DAMAGED, without a message, unless the record is sound and accounts for just
 * `document_count` documents. */
sufdb_status sources_decode(sufdb_bytes encoded, uint64_t document_count, source_record *record,
                            sufdb_error *error);

/* The record of an open file. `record` starts zeroed, and is to be freed regardless. */
sufdb_status sources_load(const store_file *file, source_record *record, sufdb_error *error);

void sources_free(source_record *record);

#endif
