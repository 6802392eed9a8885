/* The live text: an index's documents end to end in their order, with one unused position after
 * each, and without those that were removed. It is the same for any division into segments.
 *
 * This is the only place where the search for duplicates reads the index. It also counts what has
 * been read, and releases the mapped pages before they add up, unless all of them may stay. Any
 * thread may call it. */
#ifndef SUFDB_QUERY_DUPLICATES_LIVE_TEXT_H
#define SUFDB_QUERY_DUPLICATES_LIVE_TEXT_H

#include "query/duplicates/stretch.h"
#include "tree/index.h"

typedef struct {
    const sufdb_index *index;
    u64_vector run_starts;         /* a position for each of the index's runs, then the size */
    VECTOR(sufdb_bytes) run_texts; /* empty unless the text is resident */
    uint64_t document_overhead;    /* bytes of the index besides the text, on average */
    uint64_t longest_document;
    uint64_t release_bytes;
    _Atomic uint64_t bytes_read;
} live_text;

typedef struct {
    uint64_t number;
    uint64_t position;
    uint32_t length;
    const segment *seg; /* where its text is stored */
    uint32_t start;
} live_document;

/* False when memory is out. If it met damage, which index_result tells, nothing may be read. It is
 * to be closed regardless. */
bool live_text_open(live_text *text, const sufdb_index *index, uint64_t release_bytes);
void live_text_close(live_text *text);

/* Makes the text resident if it can be read in place, and that maps at most `memory` bytes. False
 * when memory is out. */
bool live_text_reside(live_text *text, uint64_t memory);

static inline bool live_text_is_resident(const live_text *text)
{
    return text->run_texts.count > 0;
}

/* Of resident text: the rest of the document that has `position`. */
const uint8_t *live_text_at(const live_text *text, uint64_t position);

static inline uint64_t live_text_size(const live_text *text)
{
    return *vector_last(&text->run_starts);
}

/* The document that has `position`, which is below the size, or that ends just before it. */
live_document live_text_document_at(const live_text *text, uint64_t position);

/* Where the next document starts. */
static inline uint64_t live_document_end(const live_document *document)
{
    return document->position + document->length + 1;
}

/* For a reader that goes forward and looks here and there. A zeroed one stands before the text. */
typedef struct {
    live_document document;
    uint64_t position;
    size_t run;
    uint32_t stored; /* the document's number in its segment */
} live_cursor;

/* Moves on to `position`, and counts all on the way as read, the documents' names too. */
void live_text_advance(live_text *text, live_cursor *at, uint64_t position);

typedef struct {
    uint32_t min_length;
    byte_vector *copy; /* for text that has to be unpacked or respelt */
    stretch_visitor *visit;
    void *context;
} window_scan;

/* Visits, in order, the windows that start in [first, end). A window lies within one document, has
 * no letter that matches nothing, and spells T and U alike. The stretches stay valid until `copy`
 * is used again. False when memory is out. */
bool live_text_scan(live_text *text, uint64_t first, uint64_t end, const window_scan *scan);

#endif
