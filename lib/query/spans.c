#include "query/spans.h"

#include "base/utf8.h"

static bool is_boundary(const sufdb_index *index, sufdb_bytes text, size_t offset)
{
    return index->kind != CORPUS_TEXT || utf8_is_boundary(text.data, text.length, offset);
}

bool span_is_whole(const sufdb_index *index, sufdb_bytes text, size_t start, size_t length)
{
    return is_boundary(index, text, start) && is_boundary(index, text, start + length);
}

void span_trim(const sufdb_index *index, sufdb_bytes text, size_t *start, size_t *end)
{
    while (*start < *end && !is_boundary(index, text, *start)) {
        ++*start;
    }
    while (*start < *end && !is_boundary(index, text, *end)) {
        --*end;
    }
}

bool span_is_whole_at(const sufdb_index *index, const segment *part, uint32_t position,
                      uint32_t length)
{
    if (index->kind != CORPUS_TEXT) {
        return true;
    }
    const sufdb_place place = segment_place_of(part, position);
    return span_is_whole(index, segment_document(part, (uint32_t)place.document).text, place.offset,
                         length);
}

typedef struct {
    const sufdb_index *index;
    sufdb_span_visitor *visit;
    void *context;
} span_relay;

static bool relay_span(void *context, sufdb_place place, uint32_t length)
{
    const span_relay *relay = context;
    const stored_document stored = index_document(relay->index, place.document);
    const sufdb_bytes text = segment_document(stored.part, stored.document).text;
    if (place.offset + length > text.length) {
        segment_report_damage(stored.part);
        return false;
    }
    return relay->visit(relay->context, &(sufdb_span){place, {text.data + place.offset, length}});
}

sufdb_status spans_visit(hit_set *hits, sufdb_span_visitor *visit, void *context,
                         sufdb_error *error)
{
    span_relay relay = {hits->index, visit, context};
    return hits_visit(hits, relay_span, &relay, error);
}

sufdb_status check_min_length(uint64_t given, uint32_t *min_length, sufdb_error *error)
{
    *min_length = (uint32_t)min_size(given, SEGMENT_MAX_TEXT); /* no document is that long */
    return given > 0 ? SUFDB_OK
                     : fail(error, SUFDB_ERROR_ARGUMENT, "the minimum length must be at least 1");
}
