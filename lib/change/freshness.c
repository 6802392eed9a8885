#include "change/freshness.h"

#include <stdlib.h>

#include "base/bitmap.h"
#include "base/observe.h"
#include "base/parallel.h"

#define FILES_PER_TASK 16

int freshness_folder_of(const freshness_check *check, uint32_t root)
{
    return check->folders.items[check->record->roots.items[root].batch];
}

static sufdb_status walk_roots(freshness_check *check, sufdb_error *error)
{
    const source_record *record = check->record;
    for (uint32_t root = 0; root < record->roots.count; root++) {
        const char *path = record->roots.items[root].path;
        const source_batch *batch = &record->batches.items[record->roots.items[root].batch];
        walker walk = {.base = freshness_folder_of(check, root),
                       .excludes = (const char *const *)batch->excludes.items,
                       .exclude_count = batch->excludes.count,
                       .outputs = {check->output},
                       .observer = check->observer,
                       .threads = check->threads};
        if (path != NULL && !path_is_missing(walk.base, path)) {
            TRY(walk_path(&walk, path, root, &check->files, error));
        }
        observe_progress(check->observer, "finding files", check->files.count, 0);
    }
    return SUFDB_OK;
}

typedef struct {
    key_map sources; /* by history_file_key, from 1 */
    key_map seen;
} file_maps;

static uint32_t source_of(const freshness_check *check, const file_maps *maps,
                          const found_file *file)
{
    const hash128 key = history_file_key(check->record, file->root, file->path);
    return key_map_get(&maps->sources, &key, sizeof key) - 1;
}

/* A file stays with the root that brought it in, so the order of the old documents never changes,
 * even where roots overlap. A new file goes to the first root that has it. */
static bool pair_files(freshness_check *check, file_maps *maps)
{
    const source_record *record = check->record;
    bool has_memory = true;
    bool is_first = false;
    for (uint32_t i = 0; i < record->files.count && has_memory; i++) {
        const source_file *source = &record->files.items[i];
        if (source->path != NULL) {
            const hash128 key = history_file_key(record, source->root, source->path);
            has_memory = key_map_set(&maps->sources, &key, sizeof key, i + 1);
        }
    }
    for (size_t i = 0; i < check->files.count && has_memory; i++) {
        const found_file *file = &check->files.items[i];
        has_memory = source_of(check, maps, file) == NO_SOURCE ||
                     walk_note_seen(&maps->seen, file, &is_first);
    }
    size_t kept = 0;
    for (size_t i = 0; i < check->files.count; i++) {
        const found_file file = check->files.items[i];
        const uint32_t source = source_of(check, maps, &file);
        has_memory = has_memory && walk_note_seen(&maps->seen, &file, &is_first);
        if (!file.is_stream &&
            (source == NO_SOURCE ? is_first : record->files.items[source].root == file.root)) {
            check->files.items[kept++] = file;
            has_memory = has_memory && vector_push(&check->states, (file_state){source, false});
        } else {
            free(file.path);
        }
    }
    check->files.count = kept;
    return has_memory;
}

/* A file that cannot be read counts as changed; reading it in earnest then names the cause. */
static bool has_content(int folder, const found_file *file, fingerprint recorded)
{
    stream *source = NULL;
    bool is_read = file->size == recorded.size &&
                   stream_open_file(folder, file->path, &source, NULL) == SUFDB_OK;
    while (is_read && !source->ended) {
        stream_take(source, stream_peek(source).length);
        is_read = stream_want(source, 1, NULL) == SUFDB_OK;
    }
    const bool is_same = is_read && stream_fingerprint(source).size == recorded.size &&
                         stream_fingerprint(source).hash == recorded.hash;
    stream_close(source);
    return is_same;
}

static bool compare_files(void *context, size_t task, unsigned worker)
{
    const freshness_check *check = context;
    for (size_t i = task * FILES_PER_TASK;
         i < min_size((task + 1) * FILES_PER_TASK, check->files.count); i++) {
        const found_file *file = &check->files.items[i];
        file_state *state = &check->states.items[i];
        state->is_unchanged = state->source != NO_SOURCE &&
                              has_content(freshness_folder_of(check, file->root), file,
                                          check->record->files.items[state->source].content);
    }
    if (worker == 0) {
        observe_progress(check->observer, "comparing files", task * FILES_PER_TASK,
                         check->files.count);
    }
    return true;
}

static bool count_change(void *context, const char *path, sufdb_source_change change)
{
    (void)path;
    (void)change;
    ++*(uint64_t *)context;
    return true;
}

sufdb_status freshness_compare(freshness_check *check, sufdb_error *error)
{
    TRY(homes_open(check->index_path, check->record, &check->folders, error));
    TRY(walk_roots(check, error));
    file_maps maps = {0};
    const bool paired = pair_files(check, &maps);
    key_map_free(&maps.sources);
    key_map_free(&maps.seen);
    TRY(check_memory(paired &&
                         vector_init(&check->is_present, bitmap_words(check->record->files.count)),
                     error));
    (void)parallel_for(check->threads, divide_up(check->files.count, FILES_PER_TASK), compare_files,
                       check);
    for (size_t i = 0; i < check->states.count; i++) {
        if (check->states.items[i].source != NO_SOURCE) {
            bitmap_set(check->is_present.items, check->states.items[i].source);
        }
    }
    (void)freshness_report(check, count_change, &check->change_count);
    return SUFDB_OK;
}

bool freshness_report(const freshness_check *check, sufdb_change_visitor *visit, void *context)
{
    bool goes_on = true;
    for (size_t i = 0; i < check->files.count && goes_on; i++) {
        const file_state state = check->states.items[i];
        goes_on = state.is_unchanged ||
                  visit(context, check->files.items[i].path,
                        state.source == NO_SOURCE ? SUFDB_SOURCE_NEW : SUFDB_SOURCE_CHANGED);
    }
    for (size_t i = 0; i < check->record->files.count && goes_on; i++) {
        const char *path = check->record->files.items[i].path;
        goes_on = path == NULL || bitmap_get(check->is_present.items, i) ||
                  visit(context, path, SUFDB_SOURCE_DELETED);
    }
    return goes_on;
}

void freshness_close(freshness_check *check)
{
    homes_close(&check->folders);
    file_list_free(&check->files);
    vector_free(&check->states);
    vector_free(&check->is_present);
}

sufdb_status sufdb_stale_sources(const sufdb_index *index, sufdb_change_visitor *visit,
                                 void *context, sufdb_error *error)
{
    sufdb_status status = SUFDB_OK;
    bool goes_on = true;
    for (size_t i = 0; i < index->files.count && status == SUFDB_OK && goes_on; i++) {
        const store_file *file = index->files.items[i];
        const sufdb_observer silent = {0};
        source_record record = {0};
        freshness_check check = {file->path, &record, identity_of_path(file->path), &silent,
                                 .threads = thread_count(index->threads)};
        status = sources_load(file, &record, error);
        status = status == SUFDB_OK ? freshness_compare(&check, error) : status;
        goes_on = status == SUFDB_OK && freshness_report(&check, visit, context);
        freshness_close(&check);
        sources_free(&record);
    }
    return status;
}
