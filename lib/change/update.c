/* Lists the documents as a fresh build of the same roots would, keeping those of
 * unchanged files. */
#include "build/intake.h"
#include "change/freshness.h"

typedef struct {
    intake reading;
    freshness_check check;
    source_record old; /* only its files: the batches and roots stay with the builder */
    u64_vector firsts; /* each old source's first document */
    sufdb_error *error;
} update_run;

static sufdb_status keep_source(update_run *run, size_t source)
{
    const source_file file = run->old.files.items[source];
    TRY(check_memory(sources_add_file(&run->reading.builder->sources, file), run->error));
    return history_keep(run->reading.builder, run->firsts.items[source], file.documents,
                        run->error);
}

static sufdb_status reserve_names(update_run *run, size_t source)
{
    return history_reserve_names(run->reading.builder, run->firsts.items[source],
                                 run->old.files.items[source].documents, run->error);
}

/* Sets the old sources aside, and reserves the names of all that stays. */
static sufdb_status prepare(update_run *run)
{
    source_record *sources = &run->reading.builder->sources;
    run->old.files = sources->files;
    memset(&sources->files, 0, sizeof sources->files);
    run->reading.files = run->check.files;
    run->check.files = (file_list){0};
    intake_count_files(&run->reading);
    run->reading.bytes_total = 0;
    TRY(check_memory(vector_init(&run->firsts, run->old.files.count + 1), run->error));
    for (size_t i = 0; i < run->old.files.count; i++) {
        run->firsts.items[i + 1] = run->firsts.items[i] + run->old.files.items[i].documents;
        TRY(run->old.files.items[i].path == NULL ? reserve_names(run, i) : SUFDB_OK);
    }
    for (size_t i = 0; i < run->check.states.count; i++) {
        const file_state state = run->check.states.items[i];
        TRY(state.is_unchanged ? reserve_names(run, state.source) : SUFDB_OK);
    }
    return SUFDB_OK;
}

/* Keeps what came from pipes or from memory under the roots before `root`. */
static sufdb_status keep_unfollowed(update_run *run, uint32_t root, size_t *next)
{
    for (; *next < run->old.files.count && run->old.files.items[*next].root < root; ++*next) {
        TRY(run->old.files.items[*next].path == NULL ? keep_source(run, *next) : SUFDB_OK);
    }
    return SUFDB_OK;
}

static sufdb_status list_documents(update_run *run)
{
    size_t next_unfollowed = 0;
    size_t next_source = 0; /* old documents can be kept only in their order */
    for (uint32_t i = 0; i < run->reading.files.count; i++) {
        const uint32_t root = run->reading.files.items[i].root;
        const file_state state = run->check.states.items[i];
        TRY(keep_unfollowed(run, root, &next_unfollowed));
        if (!state.is_unchanged) {
            TRY(intake_read(&run->reading, i, freshness_folder_of(&run->check, root), run->error));
        } else if (state.source >= next_source) {
            TRY(keep_source(run, state.source));
            next_source = (size_t)state.source + 1;
        } else {
            return fail_damaged(run->error, run->check.index_path, "its sources are out of order");
        }
    }
    return keep_unfollowed(run, UINT32_MAX, &next_unfollowed);
}

static sufdb_status update(update_run *run, sufdb_change_visitor *visit, void *context)
{
    sufdb_builder *builder = run->reading.builder;
    run->check =
        (freshness_check){builder->path, &builder->sources, identity_of_path(builder->path),
                          &builder->options.observer, .threads = builder->options.threads};
    TRY(freshness_compare(&run->check, run->error));
    if (visit != NULL) {
        (void)freshness_report(&run->check, visit, context);
    }
    if (run->check.change_count == 0) {
        return SUFDB_OK;
    }
    TRY(prepare(run));
    TRY(list_documents(run));
    return sufdb_builder_commit(builder, run->error);
}

sufdb_status sufdb_update(const char *index_path, const sufdb_build_options *options,
                          sufdb_change_visitor *visit, void *context, sufdb_error *error)
{
    update_run run = {.error = error};
    sufdb_status status = history_open(index_path, options, &run.reading.builder, error);
    if (status == SUFDB_OK) {
        status = update(&run, visit, context);
    }
    freshness_close(&run.check);
    sources_free(&run.old);
    vector_free(&run.firsts);
    intake_free(&run.reading);
    sufdb_builder_free(run.reading.builder);
    return status;
}
