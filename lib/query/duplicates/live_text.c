#include "query/duplicates/live_text.h"

#include "query/shared/bases.h"
#include "tree/text.h"

/* Touching one byte of a mapped file brings in at least so many around it, and at most a huge page.
 */
#define MAPPED_AROUND ((uint64_t)64 << 10)
#define DOCUMENTS_PER_NOTE 1024
#define ARRAYS_READ 5 /* the text, the names, where each of them starts, and the flags */

static const segment *segment_of(const live_text *text, size_t run)
{
    return index_segment(text->index, text->index->runs.items[run].segment);
}

static void note_read(live_text *text, uint64_t bytes)
{
    if (live_text_is_resident(text)) {
        return;
    }
    const uint64_t before = atomic_fetch_add(&text->bytes_read, bytes);
    if ((before + bytes) / text->release_bytes != before / text->release_bytes) {
        index_release_pages(text->index, ALL_PAGES);
    }
}

/* What comes to be mapped on going from one run to a later one, besides what lies between. */
static uint64_t cost_of_leap(const live_text *text, size_t from, size_t to)
{
    const segment *seg = segment_of(text, to);
    return seg == segment_of(text, from)
               ? MAPPED_AROUND
               : ARRAYS_READ * min_size(segment_text_size(seg), HUGE_PAGE);
}

static void load_document(const live_text *text, live_cursor *at)
{
    const document_run *run = &text->index->runs.items[at->run];
    const segment *seg = segment_of(text, at->run);
    const uint32_t run_start = segment_document_range(seg, run->first).start;
    const text_range range = segment_document_range(seg, at->stored);
    at->document = (live_document){run->number + (at->stored - run->first),
                                   text->run_starts.items[at->run] + range.start - run_start,
                                   range.end - range.start, seg, range.start};
}

static size_t run_at(const live_text *text, uint64_t position)
{
    size_t run = 0;
    for (size_t count = text->index->runs.count; count > 1; count -= count / 2) {
        run += text->run_starts.items[run + count / 2] <= position ? count / 2 : 0;
    }
    return run;
}

/* Looks only among live documents, since only their order has been checked. */
static live_cursor seek_document(const live_text *text, uint64_t position)
{
    live_cursor at = {.run = run_at(text, position)};
    const document_run *run = &text->index->runs.items[at.run];
    const segment *seg = segment_of(text, at.run);
    const uint32_t into_run = (uint32_t)(position - text->run_starts.items[at.run]);
    const uint32_t wanted = segment_document_range(seg, run->first).start + into_run;
    at.stored = segment_document_among(seg, run->first, run->count, wanted);
    load_document(text, &at);
    return at;
}

/* False after the last document, or once damage was met. */
static bool next_document(live_text *text, live_cursor *at)
{
    const document_run *run = &text->index->runs.items[at->run];
    if (segment_is_damaged(segment_of(text, at->run))) {
        return false;
    }
    if (++at->stored == run->first + run->count) {
        if (++at->run == text->index->runs.count) {
            return false;
        }
        at->stored = text->index->runs.items[at->run].first;
        note_read(text, cost_of_leap(text, at->run - 1, at->run));
    }
    load_document(text, at);
    return !segment_is_damaged(segment_of(text, at->run));
}

static uint64_t mean_document_overhead(const sufdb_index *index)
{
    uint64_t bytes = 0;
    for (size_t i = 0; i < index->segments.count; i++) {
        bytes += segment_document_table_bytes(index_segment(index, i));
    }
    return bytes / max_size(index->document_count, 1);
}

/* Goes through all documents, which reports any that is out of order: a search by position could
 * pass it by. */
static void check_documents(live_text *text)
{
    live_cursor at = {.stored = text->index->runs.items[0].first};
    load_document(text, &at);
    do {
        text->longest_document = max_size(text->longest_document, at.document.length);
        if (at.document.number % DOCUMENTS_PER_NOTE == 0) {
            note_read(text, DOCUMENTS_PER_NOTE * text->document_overhead);
        }
    } while (next_document(text, &at));
}

bool live_text_open(live_text *text, const sufdb_index *index, uint64_t release_bytes)
{
    *text = (live_text){.index = index, .release_bytes = release_bytes};
    if (!vector_init(&text->run_starts, index->runs.count + 1)) {
        return false;
    }
    for (size_t i = 0; i < index->runs.count; i++) {
        const text_range range = run_range(segment_of(text, i), &index->runs.items[i]);
        text->run_starts.items[i + 1] =
            text->run_starts.items[i] + max_u32(range.start, range.end) - range.start + 1;
    }
    text->document_overhead = mean_document_overhead(index);
    index_expect_reads(index, live_text_size(text));
    index_release_pages(index, ALL_PAGES);
    if (index->document_count > 0) {
        check_documents(text);
    }
    return true;
}

void live_text_close(live_text *text)
{
    vector_free(&text->run_starts);
    vector_free(&text->run_texts);
}

static bool can_reside(const sufdb_index *index, uint64_t memory)
{
    uint64_t mapped = 0;
    for (size_t i = 0; i < index->segments.count; i++) {
        const segment *seg = index_segment(index, i);
        if (segment_is_compressed(seg)) {
            return false;
        }
        mapped += segment_text_size(seg) + segment_document_table_bytes(seg) +
                  ARRAYS_READ * min_size(segment_text_size(seg), HUGE_PAGE);
    }
    return mapped <= memory && index->spelling != SPELT_BOTH;
}

bool live_text_reside(live_text *text, uint64_t memory)
{
    const sufdb_index *index = text->index;
    bool has_memory = true;
    if (can_reside(index, memory)) {
        has_memory = vector_init(&text->run_texts, index->runs.count);
    }
    for (size_t i = 0; i < text->run_texts.count && has_memory; i++) {
        const segment *seg = segment_of(text, i);
        has_memory =
            segment_pin_text(seg, run_range(seg, &index->runs.items[i]), &text->run_texts.items[i]);
    }
    return has_memory;
}

const uint8_t *live_text_at(const live_text *text, uint64_t position)
{
    const size_t run = run_at(text, position);
    return text->run_texts.items[run].data + (position - text->run_starts.items[run]);
}

live_document live_text_document_at(const live_text *text, uint64_t position)
{
    return seek_document(text, position).document;
}

void live_text_advance(live_text *text, live_cursor *at, uint64_t position)
{
    const live_cursor before = *at;
    if (at->document.seg == NULL || position >= live_document_end(&at->document)) {
        *at = seek_document(text, position);
    }
    at->position = position;
    note_read(text, position - before.position +
                        (at->document.number - before.document.number) * text->document_overhead +
                        (at->run != before.run ? cost_of_leap(text, before.run, at->run) : 0));
}

/* Leaves out the letters that match nothing. */
static void scan_bytes(const sufdb_index *index, sufdb_bytes bytes, uint64_t position,
                       const window_scan *scan)
{
    for (size_t at = 0; at + scan->min_length <= bytes.length;) {
        const size_t length = matchable_prefix(index, bytes.data + at, bytes.length - at);
        if (length >= scan->min_length) {
            scan->visit(scan->context, (stretch){bytes.data + at, position + at,
                                                 (uint32_t)(length - scan->min_length + 1)});
        }
        at += length;
        while (at < bytes.length && matches_nothing(index, bytes.data[at])) {
            at++;
        }
    }
}

static sufdb_bytes respell(const sufdb_index *index, sufdb_bytes bytes, uint8_t *copy)
{
    for (size_t i = 0; i < bytes.length; i++) {
        copy[i] = letter_as_indexed(index, bytes.data[i]);
    }
    return (sufdb_bytes){copy, bytes.length};
}

bool live_text_scan(live_text *text, uint64_t first, uint64_t end, const window_scan *scan)
{
    const sufdb_index *index = text->index;
    const uint64_t text_end = min_size(stretch_bytes(end, scan->min_length), live_text_size(text));
    const bool respells = index->spelling == SPELT_BOTH;
    if (!vector_reserve(scan->copy, text_end - first)) {
        return false;
    }
    uint64_t documents = 0;
    live_cursor at = seek_document(text, first);
    do {
        const live_document *document = &at.document;
        const uint64_t from = max_size(first, document->position);
        const uint64_t to = min_size(text_end, document->position + document->length);
        const text_range range = {document->start + (uint32_t)(from - document->position),
                                  document->start + (uint32_t)(to - document->position)};
        uint8_t *room = scan->copy->items + (from - first);
        const sufdb_bytes stored = {segment_text(document->seg, range, room), to - from};
        scan_bytes(index, respells ? respell(index, stored, room) : stored, from, scan);
        documents++;
    } while (live_document_end(&at.document) < end && next_document(text, &at));
    note_read(text, text_end - first + documents * text->document_overhead);
    return true;
}
