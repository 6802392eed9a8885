#include "build/shard.h"

#include <stdlib.h>

#include "base/parallel.h"

static void drop_last_roots(source_record *sources)
{
    while (sources->roots.count > 0 &&
           vector_last(&sources->roots)->batch == sources->batches.count - 1) {
        free(sources->roots.items[--sources->roots.count].path);
    }
}

sufdb_status keep_shard(sufdb_builder *builder, file_list *files, sufdb_error *error)
{
    manifest_header *header = &builder->contents.header;
    uint64_t total = 0;
    for (size_t i = 0; i < files->count; i++) {
        const found_file *file = &files->items[i];
        if (file->is_stream) {
            return fail(error, SUFDB_ERROR_ARGUMENT,
                        "--shard divides files by size, and %s is a pipe",
                        strcmp(file->path, "-") == 0 ? "standard input" : file->path);
        }
        header->shard_plan =
            hash_64(file->path, strlen(file->path), header->shard_plan + file->size);
        total += file->size + 1;
    }
    const uint64_t from = share_start(total, header->shard - 1, header->shard_count);
    const uint64_t to = share_start(total, header->shard, header->shard_count);
    source_record *sources = &builder->sources;
    drop_last_roots(sources);
    size_t kept = 0;
    uint64_t start = 0;
    bool recorded = true;
    for (size_t i = 0; i < files->count; i++) {
        found_file file = files->items[i];
        const uint64_t middle = start + file.size / 2;
        start += file.size + 1;
        if (middle < from || middle >= to) {
            free(file.path);
            continue;
        }
        file.root = (uint32_t)sources->roots.count;
        files->items[kept++] = file;
        recorded =
            recorded && sources_add_root(sources, file.path, (uint32_t)sources->batches.count - 1);
    }
    files->count = kept;
    return check_memory(recorded, error);
}
