/* Documents by number and by name, and their bytes. */
#include <inttypes.h>

#include "query/documents.h"

#define PAGE_BYTES 4096
#define QUOTED_NAME 400

static int quoted_length(sufdb_bytes name)
{
    return (int)min_size(name.length, QUOTED_NAME);
}

static sufdb_document document_of(const sufdb_index *index, uint64_t number)
{
    const stored_document stored = index_document(index, number);
    return segment_document(stored.part, stored.document);
}

sufdb_status sufdb_get_document(const sufdb_index *index, uint64_t number, sufdb_document *document,
                                sufdb_error *error)
{
    if (number >= index->document_count) {
        return fail(error, SUFDB_ERROR_ARGUMENT,
                    "there is no document %" PRIu64 "; the index has %" PRIu64 ", numbered from 0",
                    number, index->document_count);
    }
    *document = document_of(index, number);
    return index_result(index, SUFDB_OK, error);
}

sufdb_status sufdb_find_document(const sufdb_index *index, sufdb_bytes name, uint64_t *number,
                                 sufdb_error *error)
{
    const unsigned found = index_find_name(index, name, number);
    TRY(index_result(index, SUFDB_OK, error));
    if (found == 1) {
        return SUFDB_OK;
    }
    if (found > 1 || index->document_count == 0) {
        return fail(error, SUFDB_ERROR_ARGUMENT, "'%.*s' names %s", quoted_length(name),
                    (const char *)name.data,
                    found > 1 ? "a document in several of the folder's files; open the one you mean"
                              : "no document: the index has none");
    }
    const sufdb_bytes first = document_of(index, 0).name;
    const sufdb_bytes last = document_of(index, index->document_count - 1).name;
    return fail(error, SUFDB_ERROR_ARGUMENT,
                "no document is named '%.*s'; the index has %" PRIu64 ", from '%.*s' to '%.*s'",
                quoted_length(name), (const char *)name.data, index->document_count,
                quoted_length(first), (const char *)first.data, quoted_length(last),
                (const char *)last.data);
}

sufdb_status text_from_place(const sufdb_index *index, sufdb_place from, sufdb_bytes *rest,
                             sufdb_error *error)
{
    sufdb_document document;
    TRY(sufdb_get_document(index, from.document, &document, error));
    if (from.offset > document.text.length) {
        return fail(error, SUFDB_ERROR_ARGUMENT,
                    "offset %" PRIu64
                    " is outside '%.*s', whose offsets run from 0 to %zu, its end",
                    from.offset, quoted_length(document.name), (const char *)document.name.data,
                    document.text.length);
    }
    *rest = (sufdb_bytes){document.text.data + from.offset, document.text.length - from.offset};
    return SUFDB_OK;
}

sufdb_status sufdb_extract(const sufdb_index *index, sufdb_place from, uint64_t length,
                           sufdb_bytes *bytes, sufdb_error *error)
{
    TRY(text_from_place(index, from, bytes, error));
    bytes->length = min_size(bytes->length, length);
    index_expect_reads(index, bytes->length / PAGE_BYTES);
    return SUFDB_OK;
}
