#include "build/sources.h"

#include <stdlib.h>
#include <string.h>

static bool copy_string(char **copy, const char *string)
{
    *copy = string != NULL ? strdup(string) : NULL;
    return string == NULL || *copy != NULL;
}

bool sources_add_batch(source_record *record, const sufdb_input_options *input, const char *folder,
                       const char *const *excludes, size_t exclude_count)
{
    if (!vector_push(&record->batches, (source_batch){.format = input->format})) {
        return false;
    }
    source_batch *batch = vector_last(&record->batches);
    bool copied = copy_string(&batch->field, input->field) &&
                  copy_string(&batch->encoding, input->encoding) &&
                  copy_string(&batch->folder, folder);
    for (size_t i = 0; i < exclude_count && copied; i++) {
        copied = strings_add_copy(&batch->excludes, excludes[i]);
    }
    return copied;
}

bool sources_add_root(source_record *record, const char *path, uint32_t batch)
{
    return vector_push(&record->roots, (source_root){.batch = batch}) &&
           copy_string(&vector_last(&record->roots)->path, path);
}

bool sources_add_file(source_record *record, source_file file)
{
    return vector_push(&record->files, file) &&
           copy_string(&vector_last(&record->files)->path, file.path);
}

sufdb_status sources_load(const store_file *file, source_record *record, sufdb_error *error)
{
    TRY(store_check_sources(file, error));
    uint64_t documents = 0;
    for (size_t i = 0; i < file->contents.runs.count; i++) {
        documents += file->contents.runs.items[i].count;
    }
    const sufdb_status status = sources_decode(file->sources, documents, record, error);
    return status == SUFDB_ERROR_DAMAGED
               ? fail_damaged(error, file->path, "its list of sources is malformed")
               : status;
}

void sources_free(source_record *record)
{
    for (size_t i = 0; i < record->batches.count; i++) {
        source_batch *batch = &record->batches.items[i];
        free(batch->field);
        free(batch->encoding);
        free(batch->folder);
        strings_free(&batch->excludes);
    }
    for (size_t i = 0; i < record->roots.count; i++) {
        free(record->roots.items[i].path);
    }
    for (size_t i = 0; i < record->files.count; i++) {
        free(record->files.items[i].path);
    }
    vector_free(&record->batches);
    vector_free(&record->roots);
    vector_free(&record->files);
}
