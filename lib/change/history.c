#include "change/history.h"

sufdb_status history_open(const char *path, const sufdb_build_options *options,
                          sufdb_builder **builder, sufdb_error *error)
{
    if (options != NULL && options->shard != 0) {
        return fail(error, SUFDB_ERROR_ARGUMENT, "only a new index can be a shard");
    }
    TRY(builder_start(path, options, true, builder, error));
    return sources_load((*builder)->old->files.items[0], &(*builder)->sources, error);
}

sufdb_status history_keep(sufdb_builder *builder, uint64_t first, uint64_t count,
                          sufdb_error *error)
{
    return count > 0 ? builder_list(builder, (document_stretch){false, first, count}, error)
                     : SUFDB_OK;
}

sufdb_status history_reserve_names(sufdb_builder *builder, uint64_t first, uint64_t count,
                                   sufdb_error *error)
{
    for (uint64_t number = first; number < first + count; number++) {
        sufdb_document document;
        TRY(sufdb_get_document(builder->old, number, &document, error));
        TRY(check_memory(key_map_set(&builder->names, document.name.data, document.name.length, 1),
                         error));
    }
    return SUFDB_OK;
}

hash128 history_file_key(const source_record *record, uint32_t root, const char *path)
{
    const char *folder =
        path[0] == '/' ? "" : record->batches.items[record->roots.items[root].batch].folder;
    const hash128 parts[] = {hash_128(folder, strlen(folder)), hash_128(path, strlen(path))};
    return hash_128(parts, sizeof parts);
}
