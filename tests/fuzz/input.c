/* Any file in each input format, and as a record of sources. */
#include "build/sources.h"
#include "target.h"

static void ignore_warning(void *context, const char *message)
{
    (void)context;
    require(strlen(message) > 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const sufdb_observer observer = {.warning = ignore_warning};
    write_input("input", data, size);
    for (sufdb_format format = SUFDB_FORMAT_AUTO; format <= SUFDB_FORMAT_LINES; format++) {
        const sufdb_input_options options = {
            .format = format,
            .field = format == SUFDB_FORMAT_JSONL && size % 2 == 0 ? "a.0.text" : NULL};
        sufdb_reader *reader = NULL;
        const sufdb_record *record = NULL;
        if (sufdb_reader_open("input", &options, &observer, &reader, NULL) == SUFDB_OK) {
            while (sufdb_reader_next(reader, &record, NULL) == SUFDB_OK && record != NULL) {
                require(format != SUFDB_FORMAT_RAW || record->text.length == size);
            }
            sufdb_reader_close(reader);
        }
    }
    source_record sources = {0};
    (void)sources_decode((sufdb_bytes){data, size}, size % 4, &sources, NULL);
    sources_free(&sources);
    return 0;
}
