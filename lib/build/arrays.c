#include "build/arrays.h"

#include "base/error.h"
#include "base/observe.h"
#include "base/parallel.h"
#include "build/samples.h"
#include "build/survey.h"
#include "tree/minima.h"

#define USUAL_PIECE_COUNT_BITS 8 /* few enough to open fast, small enough to buffer */
#define USUAL_MIN_PIECE_SHIFT 14
#define MAX_SURVEY_THREADS 6 /* the pass that consumes the surveys keeps up with no more */
#define MAX_SURVEYS ((size_t)MAX_SURVEY_THREADS * SLOTS_PER_THREAD)

void arrays_begin(segment_draft *draft, uint32_t id, uint32_t bucket, unsigned piece_shift)
{
    const text_view *text = &draft->text;
    if (piece_shift == 0) {
        const unsigned bits =
            max_u32(bit_width(text->size), USUAL_MIN_PIECE_SHIFT + USUAL_PIECE_COUNT_BITS);
        piece_shift = min_u32(bits - USUAL_PIECE_COUNT_BITS, MAX_PIECE_SHIFT);
    }
    draft->header =
        (segment_header){.id = id,
                         .text_size = text->size,
                         .document_count = text->document_count,
                         .names_size = draft->documents->name_starts.items[text->document_count],
                         .bucket = bucket,
                         .separator = text->separator,
                         .separator_is_ambiguous = text->separator_is_ambiguous,
                         .piece_shift = (uint8_t)piece_shift};
}

static sufdb_status put(const segment_draft *draft, array_kind array, uint32_t piece,
                        const void *data, sufdb_error *error)
{
    if (piece >= layout_piece_count(&draft->header, array)) {
        return SUFDB_OK;
    }
    return draft->sink.put(draft->sink.context, &draft->header, array, piece, data, error);
}

static void fill_name_slots(const segment_draft *draft, uint32_t *slots)
{
    const corpus *documents = draft->documents;
    const uint32_t *starts = documents->name_starts.items;
    const uint32_t slot_count = layout_name_slots(draft->text.document_count);
    for (uint32_t i = 0; i < draft->text.document_count; i++) {
        uint32_t slot = layout_name_home(documents->names.items + starts[i],
                                         starts[i + 1] - starts[i], slot_count);
        while (slots[slot] != 0) {
            slot = (slot + 1) % slot_count;
        }
        slots[slot] = i + 1;
    }
}

static void fill_lines(const segment_draft *draft, uint32_t *lines)
{
    const text_view *text = &draft->text;
    for (size_t i = 1; i < divide_up(text->size, LINE_STRIDE); i++) {
        const uint8_t *stride = text->bytes + (i - 1) * LINE_STRIDE;
        lines[i] = lines[i - 1] + (uint32_t)simd_count_byte(text->simd, stride, LINE_STRIDE, '\n');
    }
}

static void fill_first_lines(const segment_draft *draft, uint32_t *lines)
{
    const text_view *text = &draft->text;
    const uint32_t *starts = draft->documents->starts.items;
    for (size_t i = 1; i < text->document_count; i++) {
        lines[i] = lines[i - 1] + (uint32_t)simd_count_byte(text->simd, text->bytes + starts[i - 1],
                                                            starts[i] - starts[i - 1], '\n');
    }
}

static sufdb_status put_table(const segment_draft *draft, array_kind array,
                              void (*fill)(const segment_draft *, uint32_t *), sufdb_error *error)
{
    u32_vector table = {0};
    TRY(check_memory(
        vector_init(&table, layout_piece_size(&draft->header, array, 0) / sizeof(uint32_t)),
        error));
    fill(draft, table.items);
    const sufdb_status status = put(draft, array, 0, table.items, error);
    vector_free(&table);
    return status;
}

sufdb_status arrays_put_documents(const segment_draft *draft, sufdb_error *error)
{
    const corpus *documents = draft->documents;
    TRY(put(draft, ARRAY_TEXT, 0, documents->text.items, error));
    TRY(put(draft, ARRAY_STARTS, 0, documents->starts.items, error));
    TRY(put(draft, ARRAY_NAMES, 0, documents->names.items, error));
    TRY(put(draft, ARRAY_NAME_STARTS, 0, documents->name_starts.items, error));
    TRY(put_table(draft, ARRAY_NAME_SLOTS, fill_name_slots, error));
    TRY(put(draft, ARRAY_FLAGS, 0, documents->flags.items, error));
    TRY(put_table(draft, ARRAY_LINES, fill_lines, error));
    return put_table(draft, ARRAY_FIRST_LINES, fill_first_lines, error);
}

typedef struct {
    piece_survey surveys[MAX_SURVEYS];
    segment_draft *draft;
    const u32_vector *order;
    uint64_t memory;
    survey_input input;
    difference_cover cover;
    u32_vector lcp_samples;
    u32_vector lce_ranks;
    u32_vector lce_minima;
    uint32_t least_lcp; /* since the last covered leaf */
    size_t discarded;   /* bytes of `order` */
    size_t largest_survey;
    node_builder nodes;
    hasher *digest;
    sufdb_status status;
    sufdb_error *error;
} tree_pass;

static bool produce_survey(void *context, size_t piece, unsigned slot)
{
    tree_pass *pass = context;
    return survey_piece(&pass->input, (uint32_t)piece, &pass->surveys[slot]);
}

static void add_covered(tree_pass *pass, const piece_survey *survey)
{
    uint32_t *count = &pass->draft->header.lce_count;
    for (size_t i = 0; i < survey->covered.count; i++) {
        const covered_leaf leaf = survey->covered.items[i];
        pass->lce_minima.items[*count] = min_u32(leaf.least_lcp, pass->least_lcp);
        pass->lce_ranks.items[leaf.slot] = (*count)++;
        pass->least_lcp = UINT32_MAX;
    }
    pass->least_lcp = min_u32(pass->least_lcp, survey->trailing_lcp);
}

/* Reckons with every survey that any number of threads could hold, so that where a corpus is split
 * does not depend on their number. */
static sufdb_status check_budget(tree_pass *pass, size_t survey_size)
{
    pass->largest_survey = max_size(pass->largest_survey, survey_size);
    const size_t words = pass->order->count + pass->lcp_samples.count + pass->lce_ranks.count +
                         pass->lce_minima.count + pass->nodes.words.count;
    const size_t pieces = layout_piece_count(&pass->draft->header, ARRAY_LEAVES);
    const size_t held = words * sizeof(uint32_t) - pass->discarded +
                        pass->nodes.stack.count * (sizeof(open_gap) + NODE_EDGES_AT) +
                        min_size(pieces, MAX_SURVEYS) * pass->largest_survey;
    return held <= pass->memory
               ? SUFDB_OK
               : fail(pass->error, SUFDB_ERROR_LIMIT, "the nodes exceed the budget");
}

static sufdb_status add_survey(tree_pass *pass, uint32_t piece, const piece_survey *survey)
{
    const segment_draft *draft = pass->draft;
    const segment_header *header = &draft->header;
    const size_t size = layout_piece_size(header, ARRAY_LEAVES, piece);
    add_covered(pass, survey);
    TRY(nodes_add_gaps(&pass->nodes, survey->gaps.items, survey->gaps.count, pass->error));
    hasher_add(pass->digest, survey->packed_leaves.items, size);
    TRY(put(draft, ARRAY_LEAVES, piece, survey->packed_leaves.items, pass->error));
    TRY(put(draft, ARRAY_HINTS, piece, survey->hints.items, pass->error));
    const size_t done = min_size((size_t)(piece + 1) << header->piece_shift, pass->order->count);
    const size_t unread = (max_size(done, header->bucket) - header->bucket) * sizeof(uint32_t);
    pass->discarded = block_discard(pass->order->items, pass->order->capacity * sizeof(uint32_t),
                                    pass->discarded, unread);
    observe_progress(draft->observer, "building the tree", done, pass->order->count);
    return check_budget(pass, size + survey->hints.count + survey->gaps.count * sizeof(leaf_gap));
}

static bool consume_survey(void *context, size_t piece, unsigned slot)
{
    tree_pass *pass = context;
    pass->status = add_survey(pass, (uint32_t)piece, &pass->surveys[slot]);
    return pass->status == SUFDB_OK;
}

static sufdb_status pass_over_leaves(tree_pass *pass)
{
    segment_draft *draft = pass->draft;
    const text_view *text = &draft->text;
    TRY(check_memory(vector_init(&pass->lcp_samples, divide_up(text->size, LCP_STRIDE)) &&
                         vector_init(&pass->lce_ranks, cover_slots(text->size)) &&
                         vector_init(&pass->lce_minima, minima_size(cover_slots(text->size))),
                     pass->error));
    cover_init(&pass->cover);
    sample_lcp(text, pass->order->items, draft->threads, pass->lcp_samples.items);
    const segment_header fixed = draft->header; /* the draft's changes while threads read this */
    pass->input = (survey_input){text, &fixed, pass->order->items,
                                 u32_array_of(pass->lcp_samples.items), &pass->cover};
    const bool produced = pipeline_run(min_u32(draft->threads, MAX_SURVEY_THREADS),
                                       layout_piece_count(&fixed, ARRAY_LEAVES), produce_survey,
                                       consume_survey, pass);
    pass->input.header = NULL;
    for (size_t i = 0; i < MAX_SURVEYS; i++) {
        survey_free(&pass->surveys[i]);
    }
    TRY(check_memory(produced, pass->error));
    return pass->status;
}

static sufdb_status put_samples(tree_pass *pass)
{
    const segment_draft *draft = pass->draft;
    minima_build(pass->lce_minima.items, draft->header.lce_count);
    TRY(put(draft, ARRAY_LCP_SAMPLES, 0, pass->lcp_samples.items, pass->error));
    TRY(put(draft, ARRAY_LCE_RANKS, 0, pass->lce_ranks.items, pass->error));
    return put(draft, ARRAY_LCE_MINIMA, 0, pass->lce_minima.items, pass->error);
}

static sufdb_status put_jumps(const tree_pass *pass)
{
    segment_draft *draft = pass->draft;
    jump_table table = {0};
    sufdb_status status =
        check_memory(nodes_make_jumps(&pass->nodes, &draft->text, &table), pass->error);
    draft->header.jump_homes = table.homes;
    draft->header.jump_depth = table.depth;
    if (status == SUFDB_OK) {
        status = put(draft, ARRAY_JUMPS, 0, table.slots.items, pass->error);
    }
    vector_free(&table.slots);
    return status;
}

static sufdb_status put_nodes(tree_pass *pass)
{
    segment_draft *draft = pass->draft;
    segment_header *header = &draft->header;
    node_builder *nodes = &pass->nodes;
    observe_progress(draft->observer, "linking", 0, 0);
    TRY(nodes_finish(nodes, layout_leaf_count(header), pass->error));
    TRY(put_jumps(pass));
    TRY(check_memory(nodes_link(nodes, &draft->text, draft->threads), pass->error));
    header->node_words = (uint32_t)nodes->words.count;
    header->root = nodes->root;
    header->node_count = nodes->node_count;
    header->edge_count = nodes->edge_count;
    for (uint32_t piece = 0; piece < layout_piece_count(header, ARRAY_NODES); piece++) {
        const uint32_t *words = nodes->words.items + ((size_t)piece << header->piece_shift);
        TRY(put(draft, ARRAY_NODES, piece, words, pass->error));
    }
    return SUFDB_OK;
}

/* The digest has seen the leaves. It does not depend on how arrays are cut into pieces. */
static void finish_digest(const tree_pass *pass)
{
    const corpus *documents = pass->draft->documents;
    segment_header *header = &pass->draft->header;
    const size_t starts_size = layout_piece_size(header, ARRAY_STARTS, 0);
    hasher_add(pass->digest, pass->nodes.words.items, pass->nodes.words.count * NODE_WORD);
    hasher_add(pass->digest, documents->text.items, header->text_size);
    hasher_add(pass->digest, documents->starts.items, starts_size);
    hasher_add(pass->digest, documents->names.items, header->names_size);
    hasher_add(pass->digest, documents->name_starts.items, starts_size);
    header->digest = hasher_result(pass->digest);
}

static sufdb_status run_pass(tree_pass *pass)
{
    TRY(check_memory(pass->digest != NULL, pass->error));
    TRY(pass_over_leaves(pass));
    TRY(put_samples(pass));
    TRY(put_nodes(pass));
    finish_digest(pass);
    return SUFDB_OK;
}

sufdb_status arrays_put_tree(segment_draft *draft, const u32_vector *order, uint64_t memory,
                             sufdb_error *error)
{
    tree_pass pass = {.draft = draft,
                      .order = order,
                      .memory = memory,
                      .least_lcp = UINT32_MAX,
                      .digest = hasher_new(),
                      .error = error};
    const sufdb_status status = run_pass(&pass);
    vector_free(&pass.lcp_samples);
    vector_free(&pass.lce_ranks);
    vector_free(&pass.lce_minima);
    nodes_free(&pass.nodes);
    hasher_free(pass.digest);
    return status;
}

bool arrays_match_header(const segment_draft *draft, const segment_header *stored)
{
    segment_header header = draft->header;
    header.removed_id = stored->removed_id;
    header.removed_count = stored->removed_count;
    return memcmp(&header, stored, sizeof header) == 0;
}
