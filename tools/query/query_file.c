#include "query/query_file.h"

#define RECORD_OVERHEAD 128

sufdb_query_file_options query_file_options_of(const invocation *call)
{
    return (sufdb_query_file_options){.input = input_options_of(call),
                                      .includes = call->options[OPTION_INCLUDE_FILES].texts,
                                      .include_count = call->options[OPTION_INCLUDE_FILES].count,
                                      .excludes = call->options[OPTION_EXCLUDE].texts,
                                      .exclude_count = call->options[OPTION_EXCLUDE].count,
                                      .observer = {.advice = print_advice, .left_out = skips_note}};
}

void query_file_open(query_file *file, session *state, const char *const *paths, size_t path_count)
{
    const sufdb_query_file_options options = query_file_options_of(state->call);
    file->state = state;
    file->textless = path_count == 1 && strcmp(paths[0], "-") != 0 ? paths[0] : "the input";
    session_require(state, sufdb_query_reader_open(state->index, paths, path_count, &options,
                                                   &file->reader, &state->error));
}

bool query_file_read(query_file *file, size_t bytes)
{
    text_list_free(&file->names);
    text_list_free(&file->texts);
    for (size_t taken = 0; taken < bytes;) {
        const sufdb_record *record = NULL;
        session_require(file->state,
                        sufdb_query_reader_next(file->reader, &record, &file->state->error));
        if (record == NULL && file->textless != NULL) {
            tell("warning: %s has no text to search for", file->textless);
        }
        if (record == NULL || record->text.length > 0) {
            file->textless = NULL;
        }
        if (record == NULL) {
            break;
        }
        text_list_add(&file->names, record->name);
        text_list_add(&file->texts, record->text);
        taken += record->name.length + record->text.length + RECORD_OVERHEAD;
    }
    return file->texts.count > 0;
}

void query_file_close(query_file *file)
{
    sufdb_query_reader_close(file->reader);
    text_list_free(&file->names);
    text_list_free(&file->texts);
}
