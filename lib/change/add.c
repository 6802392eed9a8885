#include <stdlib.h>

#include "build/batch.h"
#include "change/history.h"

/* More files for an index of JSON Lines are JSON Lines, unless the options say otherwise. */
static void follow_last_batch(sufdb_builder *builder)
{
    sufdb_input_options *input = &builder->options.input;
    const source_record *sources = &builder->sources;
    if (sources->batches.count > 0 && input->format == SUFDB_FORMAT_AUTO && input->field == NULL &&
        vector_last(&sources->batches)->format == SUFDB_FORMAT_JSONL) {
        input->format = SUFDB_FORMAT_JSONL;
        input->field = vector_last(&sources->batches)->field;
    }
}

/* Keeps the old sources, but for those that are about to be read again. */
static sufdb_status keep_others(sufdb_builder *builder, const key_map *added, sufdb_error *error)
{
    source_record *sources = &builder->sources;
    sufdb_status status = SUFDB_OK;
    size_t kept = 0;
    uint64_t first = 0;
    for (size_t i = 0; i < sources->files.count; i++) {
        const source_file file = sources->files.items[i];
        const hash128 key =
            file.path != NULL ? history_file_key(sources, file.root, file.path) : (hash128){0};
        if (file.path != NULL && key_map_get(added, &key, sizeof key) != 0) {
            free(file.path);
        } else {
            sources->files.items[kept++] = file;
            status =
                status == SUFDB_OK ? history_keep(builder, first, file.documents, error) : status;
            status = status == SUFDB_OK
                         ? history_reserve_names(builder, first, file.documents, error)
                         : status;
        }
        first += file.documents;
    }
    sources->files.count = kept;
    return status;
}

static sufdb_status add_files(intake *state, const char *const *paths, size_t path_count,
                              key_map *added, sufdb_error *error)
{
    sufdb_builder *builder = state->builder;
    follow_last_batch(builder);
    TRY(batch_begin(state, paths, path_count, error));
    for (size_t i = 0; i < state->files.count; i++) {
        const found_file *file = &state->files.items[i];
        const hash128 key = history_file_key(&builder->sources, file->root, file->path);
        TRY(check_memory(key_map_set(added, &key, sizeof key, 1), error));
    }
    TRY(keep_others(builder, added, error));
    TRY(intake_read_all(state, error));
    return sufdb_builder_commit(builder, error);
}

sufdb_status sufdb_add(const char *index_path, const char *const *paths, size_t path_count,
                       const sufdb_build_options *options, sufdb_error *error)
{
    intake state = {0};
    key_map added = {0};
    sufdb_status status = history_open(index_path, options, &state.builder, error);
    if (status == SUFDB_OK) {
        status = add_files(&state, paths, path_count, &added, error);
    }
    key_map_free(&added);
    intake_free(&state);
    sufdb_builder_free(state.builder);
    return status;
}
