/* Decides how many pending documents make a segment, and builds it. */
#include <inttypes.h>

#include "base/observe.h"
#include "base/parallel.h"
#include "build/budget.h"
#include "build/builder.h"
#include "build/sort/sort.h"
#include "build/ukkonen.h"

#define MIB ((uint64_t)1 << 20)
#define DOCUMENT_BYTES 32  /* of tables, for each */
#define THREADS_FROM 65536 /* bytes of text */

/* The budget less what stays from one segment to the next. The map of names may yet double. */
static uint64_t segment_memory(const sufdb_builder *builder)
{
    const uint64_t usable = budget_usable(builder->options.memory);
    const uint64_t held = builder->list_bytes + builder->names.slots.count * sizeof(key_slot) * 2;
    return max_size(usable, held) - held;
}

static unsigned rate_of(const sufdb_builder *builder)
{
    return budget_rate(builder->options.algorithm, builder->options.bucket);
}

uint64_t builder_document_limit(const sufdb_builder *builder)
{
    return min_size(segment_memory(builder) / rate_of(builder), SEGMENT_MAX_TEXT - 1);
}

static sufdb_status refuse_for_memory(const sufdb_builder *builder, sufdb_bytes name,
                                      uint64_t length, unsigned rate, sufdb_error *error)
{
    const uint64_t held = budget_usable(builder->options.memory) - segment_memory(builder);
    const uint64_t needed = budget_for(length * rate + held) + MIB;
    return fail(error, SUFDB_ERROR_LIMIT,
                "%.*s: a document of %" PRIu64 " bytes%s needs --memory %" PRIu64
                "M, and the budget is %" PRIu64 "M",
                (int)min_size(name.length, 512), (const char *)name.data, length,
                rate == WORST_RATE        ? " this repetitive"
                : rate == WORST_SORT_RATE ? " this random"
                                          : "",
                divide_up(needed, MIB), builder->options.memory / MIB);
}

sufdb_status builder_refuse_document(const sufdb_builder *builder, sufdb_bytes name,
                                     uint64_t length, sufdb_error *error)
{
    if (length >= SEGMENT_MAX_TEXT) {
        return fail(error, SUFDB_ERROR_LIMIT,
                    "%.*s: a document of %" PRIu64 " bytes does not fit a segment, which holds "
                    "under %" PRIu32 "; split it",
                    (int)min_size(name.length, 512), (const char *)name.data, length,
                    SEGMENT_MAX_TEXT);
    }
    return refuse_for_memory(builder, name, length, rate_of(builder), error);
}

static uint64_t table_bytes(const corpus *pending, uint32_t count)
{
    return 2 * (uint64_t)pending->name_starts.items[count] + (uint64_t)count * DOCUMENT_BYTES;
}

static bool fits(const sufdb_builder *builder, uint32_t count)
{
    const corpus *pending = &builder->pending;
    const uint64_t text = pending->starts.items[count];
    return text <= builder->text_limit && count <= SEGMENT_MAX_DOCUMENTS &&
           pending->name_starts.items[count] <= SEGMENT_MAX_NAMES &&
           text * rate_of(builder) + table_bytes(pending, count) <= segment_memory(builder);
}

/* How many pending documents fit one segment; at least one. */
static uint32_t fitting_count(const sufdb_builder *builder)
{
    uint32_t low = 1;
    for (uint32_t high = corpus_documents(&builder->pending); low < high;) {
        const uint32_t middle = high - (high - low) / 2;
        if (fits(builder, middle)) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    return low;
}

/* What the pending documents' tree may take. */
static uint64_t spare_memory(const sufdb_builder *builder)
{
    const corpus *pending = &builder->pending;
    const uint64_t held = pending->text.count + table_bytes(pending, corpus_documents(pending));
    return max_size(segment_memory(builder), held) - held;
}

static segment_draft start_draft(sufdb_builder *builder, uint32_t count,
                                 uint32_t byte_counts[BYTE_VALUES])
{
    const sufdb_build_options *options = &builder->options;
    const unsigned threads =
        builder->pending.starts.items[count] >= THREADS_FROM ? options->threads : 1;
    segment_draft draft = {.documents = &builder->pending,
                           .text = corpus_seal(&builder->pending, count, threads, byte_counts),
                           .sink = {store_put_array, builder->writer},
                           .observer = &options->observer,
                           .threads = threads};
    arrays_begin(&draft, builder->contents.header.last_owner + 1, options->bucket,
                 builder->piece_shift);
    return draft;
}

typedef struct {
    const sufdb_builder *builder;
    segment_draft *draft;
    const uint32_t *byte_counts;
    uint32_t *order;
    sort_result sorted;
    sufdb_status written;
    sufdb_error *error;
} first_phase;

static bool put_documents(void *context)
{
    first_phase *phase = context;
    phase->written = arrays_put_documents(phase->draft, phase->error);
    return phase->written == SUFDB_OK;
}

static bool sort_leaves(void *context)
{
    first_phase *phase = context;
    const text_view *text = &phase->draft->text;
    if (phase->builder->options.algorithm == SUFDB_ALGORITHM_UKKONEN) {
        phase->sorted = ukkonen_sort(text, phase->order) ? SORT_DONE : SORT_OUT_OF_MEMORY;
    } else {
        /* LMDB's copy of the text, the result, and the sorter's bitmaps. */
        const uint64_t taken = (uint64_t)text->size * 16 / 3;
        phase->sorted =
            sort_suffixes(text, phase->byte_counts, phase->draft->threads,
                          max_size(spare_memory(phase->builder), taken) - taken, phase->order);
    }
    return phase->sorted == SORT_DONE;
}

/* Gives SUFDB_ERROR_LIMIT if these documents turn out to need more than the budget, and then a
 * rate that would do. */
static sufdb_status build_segment(sufdb_builder *builder, uint32_t count, unsigned *needed_rate,
                                  sufdb_error *error)
{
    uint32_t byte_counts[BYTE_VALUES];
    observe_progress(&builder->options.observer, "sorting", 0, 0);
    segment_draft draft = start_draft(builder, count, byte_counts);
    u32_vector order = {0};
    TRY(check_memory(vector_init(&order, layout_leaf_count(&draft.header)), error));
    first_phase phase = {builder, &draft, byte_counts, order.items, SORT_DONE, SUFDB_OK, error};
    (void)parallel_pair(draft.threads, put_documents, sort_leaves, &phase);
    *needed_rate = phase.sorted == SORT_OVER_BUDGET ? WORST_SORT_RATE : WORST_RATE;
    sufdb_status status = phase.written;
    if (status == SUFDB_OK) {
        status = phase.sorted == SORT_OVER_BUDGET ? SUFDB_ERROR_LIMIT
                                                  : check_memory(phase.sorted == SORT_DONE, error);
    }
    if (status == SUFDB_OK) {
        status = arrays_put_tree(&draft, &order, spare_memory(builder), error);
    }
    vector_free(&order);
    TRY(status);
    builder->contents.header.last_owner++;
    return check_memory(vector_push(&builder->contents.segments, draft.header), error);
}

sufdb_status builder_flush(sufdb_builder *builder, bool all, sufdb_error *error)
{
    corpus *pending = &builder->pending;
    while (corpus_documents(pending) > 0 && (all || !fits(builder, corpus_documents(pending)))) {
        const uint32_t count = fitting_count(builder);
        unsigned needed_rate = 0;
        const sufdb_status status = build_segment(builder, count, &needed_rate, error);
        if (status == SUFDB_ERROR_LIMIT && count > 1) {
            builder->text_limit = pending->starts.items[count] / 2; /* and try again */
            continue;
        }
        if (status == SUFDB_ERROR_LIMIT) {
            const sufdb_bytes name = {pending->names.items, pending->name_starts.items[1]};
            return refuse_for_memory(builder, name, pending->starts.items[1] - 1, needed_rate,
                                     error);
        }
        TRY(status);
        corpus_drop(pending, count);
    }
    return SUFDB_OK;
}
