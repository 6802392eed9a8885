/* A data set through lib/clean, which finds its way back from a record's text to the bytes of its
 * file. The first byte picks the format and the least length of a duplicate. */
#include "target.h"

#define INDEX "data.sufdb"
#define CUT_INPUT "cut/input"

typedef struct {
    uint64_t records;
    uint64_t bytes;
} file_size;

static file_size read_records(const char *path, const sufdb_input_options *options)
{
    file_size size = {0};
    sufdb_reader *reader = NULL;
    expect(sufdb_reader_open(path, options, NULL, &reader, NULL) == SUFDB_OK);
    for (const sufdb_record *record = NULL;; size.records++) {
        expect(sufdb_reader_next(reader, &record, NULL) == SUFDB_OK);
        if (record == NULL) {
            break;
        }
        size.bytes += record->text.length;
    }
    sufdb_reader_close(reader);
    return size;
}

/* Cut JSON Lines still parse, and lack just the bytes that were counted. */
static void check_cut(const sufdb_index *index, const sufdb_input_options *options,
                      uint64_t min_length)
{
    sufdb_cut_tally tally = {0};
    if (sufdb_cut_duplicates(index, min_length, NULL, "cut", NULL, NULL, &tally, NULL) ==
            SUFDB_OK &&
        tally.files > 0 && options->format == SUFDB_FORMAT_JSONL) {
        const file_size before = read_records("input", options);
        const file_size after = read_records(CUT_INPUT, options);
        expect(after.records == before.records && after.bytes + tally.bytes == before.bytes);
    }
}

static bool touch_piece(void *context, sufdb_bytes piece)
{
    uint8_t *sum = context;
    for (size_t i = 0; i < piece.length; i++) {
        *sum ^= piece.data[i];
    }
    return true;
}

/* Both selections judge the records alike. */
static void check_filter(const sufdb_index *index, const sufdb_input_options *input,
                         uint64_t min_length)
{
    sufdb_filter_tally tallies[2] = {{0}};
    sufdb_status statuses[2];
    uint8_t sum = 0;
    for (size_t i = 0; i < 2; i++) {
        const sufdb_filter_options options = {
            .files.input = *input, .match.min_length = min_length, .leaked = i == 1};
        statuses[i] = sufdb_filter_records(index, (const char *[]){"input"}, 1, &options,
                                           touch_piece, &sum, &tallies[i], NULL);
    }
    expect(statuses[0] == statuses[1]);
    expect(statuses[0] != SUFDB_OK || memcmp(&tallies[0], &tallies[1], sizeof tallies[0]) == 0);
}

static sufdb_input_options input_of(unsigned choice)
{
    static const char *const second_field[] = {"a[].b", NULL};
    switch (choice) {
    case 0:
        return (sufdb_input_options){.format = SUFDB_FORMAT_JSONL};
    case 1:
        return (sufdb_input_options){
            .format = SUFDB_FORMAT_JSONL, .more_fields = second_field, .keep_going = true};
    case 2:
        return (sufdb_input_options){.format = SUFDB_FORMAT_LINES};
    default:
        return (sufdb_input_options){.format = SUFDB_FORMAT_TEXT, .encoding = "UTF-16LE"};
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    sufdb_bytes content = {data, size};
    const uint8_t choice = take_byte(&content);
    const sufdb_build_options options = {.input = input_of(choice % 4U), .threads = 1};
    const uint64_t min_length = choice / 4 % 8 + 1;
    write_input("input", content.data, content.length);

    sufdb_builder *builder = NULL;
    expect(sufdb_builder_create(INDEX, &options, &builder, NULL) == SUFDB_OK);
    const bool is_built =
        sufdb_builder_add_paths(builder, (const char *[]){"input"}, 1, NULL) == SUFDB_OK &&
        sufdb_builder_commit(builder, NULL) == SUFDB_OK;
    sufdb_builder_free(builder);
    if (is_built) {
        sufdb_index *index = NULL;
        expect(sufdb_open(INDEX, &index, NULL) == SUFDB_OK);
        check_cut(index, &options.input, min_length);
        check_filter(index, &options.input, min_length);
        sufdb_close(index);
    }
    return 0;
}
