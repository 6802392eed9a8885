/* The record of sources as it is stored. docs/format.md specifies it. */
#include <stdlib.h>

#include "base/bytes.h"
#include "build/sources.h"

/* A number is 7 bits a byte, low ones first. A string is its length plus one, or 0 for NULL, then
 * its bytes. */
static bool put_number(byte_vector *encoded, uint64_t number)
{
    for (; number >= 0x80; number >>= 7) {
        if (!vector_push(encoded, (uint8_t)(number | 0x80))) {
            return false;
        }
    }
    return vector_push(encoded, (uint8_t)number);
}

static bool put_string(byte_vector *encoded, const char *string)
{
    const size_t length = string != NULL ? strlen(string) : 0;
    return put_number(encoded, length + (string != NULL)) && bytes_append(encoded, string, length);
}

static bool put_batch(byte_vector *encoded, const source_batch *batch)
{
    bool written = put_number(encoded, batch->format) && put_string(encoded, batch->field) &&
                   put_string(encoded, batch->encoding) && put_string(encoded, batch->folder) &&
                   put_number(encoded, batch->excludes.count);
    for (size_t i = 0; i < batch->excludes.count && written; i++) {
        written = put_string(encoded, batch->excludes.items[i]);
    }
    return written;
}

bool sources_encode(const source_record *record, byte_vector *encoded)
{
    bool written = put_number(encoded, record->batches.count) &&
                   put_number(encoded, record->roots.count) &&
                   put_number(encoded, record->files.count);
    for (size_t i = 0; i < record->batches.count && written; i++) {
        written = put_batch(encoded, &record->batches.items[i]);
    }
    for (size_t i = 0; i < record->roots.count && written; i++) {
        const source_root *root = &record->roots.items[i];
        written = put_string(encoded, root->path) && put_number(encoded, root->batch);
    }
    for (size_t i = 0; i < record->files.count && written; i++) {
        const source_file *file = &record->files.items[i];
        written = put_string(encoded, file->path) && put_number(encoded, file->root) &&
                  put_number(encoded, file->content.size) &&
                  put_number(encoded, file->content.hash) && put_number(encoded, file->documents);
    }
    return written;
}

/* After the first failure, all that it yields is 0 or NULL. */
typedef struct {
    sufdb_bytes rest;
    sufdb_status status;
} decoder;

static bool require(decoder *from, bool condition, sufdb_status otherwise)
{
    if (from->status == SUFDB_OK && !condition) {
        from->status = otherwise;
    }
    return from->status == SUFDB_OK;
}

static uint64_t take_number(decoder *from, uint64_t largest)
{
    uint64_t number = 0;
    for (unsigned shift = 0;
         require(from, from->rest.length > 0 && shift < 64, SUFDB_ERROR_DAMAGED); shift += 7) {
        const uint8_t byte = *from->rest.data++;
        from->rest.length--;
        number |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80) {
            return require(from, number <= largest, SUFDB_ERROR_DAMAGED) ? number : 0;
        }
    }
    return 0;
}

static uint32_t take_index(decoder *from, size_t count)
{
    return require(from, count > 0, SUFDB_ERROR_DAMAGED) ? (uint32_t)take_number(from, count - 1)
                                                         : 0;
}

static char *take_string(decoder *from)
{
    const uint64_t length = take_number(from, from->rest.length);
    if (length == 0 || !require(from, length - 1 <= from->rest.length, SUFDB_ERROR_DAMAGED)) {
        return NULL;
    }
    char *string = strndup((const char *)from->rest.data, length - 1);
    from->rest = (sufdb_bytes){from->rest.data + length - 1, from->rest.length - (length - 1)};
    (void)require(from, string != NULL, SUFDB_ERROR_MEMORY);
    return string;
}

static void take_batch(decoder *from, source_batch *batch)
{
    batch->format = (sufdb_format)take_number(from, SUFDB_FORMAT_JSONL);
    batch->field = take_string(from);
    batch->encoding = take_string(from);
    batch->folder = take_string(from);
    (void)require(from, batch->folder != NULL, SUFDB_ERROR_DAMAGED);
    for (uint64_t left = take_number(from, from->rest.length); left > 0; left--) {
        char *glob = take_string(from);
        if (require(from, glob != NULL, SUFDB_ERROR_DAMAGED)) {
            (void)require(from, strings_adopt(&batch->excludes, glob), SUFDB_ERROR_MEMORY);
        }
    }
}

static void take_files(decoder *from, source_record *record, uint64_t document_count)
{
    for (size_t i = 0; i < record->files.count; i++) {
        source_file *file = &record->files.items[i];
        file->path = take_string(from);
        file->root = take_index(from, record->roots.count);
        file->content.size = take_number(from, UINT64_MAX);
        file->content.hash = take_number(from, UINT64_MAX);
        file->documents = take_number(from, document_count);
        document_count -= file->documents;
        if (from->status == SUFDB_OK) {
            (void)require(from,
                          (file->path == NULL) == (record->roots.items[file->root].path == NULL) &&
                              (i == 0 || file[-1].root <= file->root),
                          SUFDB_ERROR_DAMAGED);
        }
    }
    (void)require(from, document_count == 0 && from->rest.length == 0, SUFDB_ERROR_DAMAGED);
}

sufdb_status sources_decode(sufdb_bytes encoded, uint64_t document_count, source_record *record,
                            sufdb_error *error)
{
    decoder from = {encoded, SUFDB_OK};
    const uint64_t batches = take_number(&from, encoded.length);
    const uint64_t roots = take_number(&from, encoded.length);
    const uint64_t files = take_number(&from, encoded.length);
    TRY(check_memory(vector_init(&record->batches, batches) && vector_init(&record->roots, roots) &&
                         vector_init(&record->files, files),
                     error));
    for (size_t i = 0; i < batches; i++) {
        take_batch(&from, &record->batches.items[i]);
    }
    for (size_t i = 0; i < roots; i++) {
        record->roots.items[i].path = take_string(&from);
        record->roots.items[i].batch = take_index(&from, batches);
    }
    take_files(&from, record, document_count);
    return from.status == SUFDB_ERROR_MEMORY ? fail_memory(error) : from.status;
}
