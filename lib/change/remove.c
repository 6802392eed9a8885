#include "base/bitmap.h"
#include "change/history.h"

/* Marks the documents of each source of this name. Returns whether there were any. */
static bool mark_source(const source_record *sources, sufdb_bytes name, uint64_t *doomed)
{
    bool found = false;
    uint64_t first = 0;
    for (size_t i = 0; i < sources->files.count; first += sources->files.items[i++].documents) {
        const source_file *file = &sources->files.items[i];
        if (file->path != NULL && strlen(file->path) == name.length &&
            memcmp(file->path, name.data, name.length) == 0) {
            for (uint64_t number = first; number < first + file->documents; number++) {
                bitmap_set(doomed, number);
                found = true;
            }
        }
    }
    return found;
}

/* A source stays on record even with no document left, so that an update does not bring it back
 * unless it changes. */
static sufdb_status remove_documents(sufdb_builder *builder, const sufdb_bytes *names,
                                     size_t name_count, u64_vector *doomed, sufdb_error *error)
{
    TRY(check_memory(vector_init(doomed, bitmap_words(builder->old->document_count)), error));
    for (size_t i = 0; i < name_count; i++) {
        uint64_t number = 0;
        const sufdb_status status = sufdb_find_document(builder->old, names[i], &number, error);
        if (status == SUFDB_OK) {
            bitmap_set(doomed->items, number);
        } else if (status != SUFDB_ERROR_ARGUMENT ||
                   !mark_source(&builder->sources, names[i], doomed->items)) {
            return status;
        }
    }
    uint64_t number = 0;
    for (size_t i = 0; i < builder->sources.files.count; i++) {
        source_file *file = &builder->sources.files.items[i];
        for (const uint64_t end = number + file->documents; number < end; number++) {
            const bool goes = bitmap_get(doomed->items, number);
            file->documents -= goes;
            TRY(history_keep(builder, number, !goes, error));
        }
    }
    return sufdb_builder_commit(builder, error);
}

sufdb_status sufdb_remove(const char *index_path, const sufdb_bytes *names, size_t name_count,
                          const sufdb_build_options *options, sufdb_error *error)
{
    sufdb_builder *builder = NULL;
    u64_vector doomed = {0};
    sufdb_status status = history_open(index_path, options, &builder, error);
    if (status == SUFDB_OK) {
        status = remove_documents(builder, names, name_count, &doomed, error);
    }
    vector_free(&doomed);
    sufdb_builder_free(builder);
    return status;
}
