/* The walk across segments, against sorting all suffixes. Random plans shrink every size to a few
 * leaves or bytes, so that small corpora take the paths of large ones. */
#include <sys/stat.h>

#include "base/parallel.h"
#include "model.h"
#include "query/repeat/repeat.h"
#include "query/walk/string_counts.h"

static sufdb_build_options options_for(const model *source)
{
    return (sufdb_build_options){.input.format = source->format,
                                 .alphabet = source->letters == LETTERS_DNA ? SUFDB_ALPHABET_DNA
                                             : source->letters == LETTERS_PROTEIN
                                                 ? SUFDB_ALPHABET_PROTEIN
                                                 : SUFDB_ALPHABET_AUTO,
                                 .bucket = random_between(1, 70),
                                 .layout = random_layout(),
                                 .threads = 1,
                                 .no_compact = true};
}

static void reopen(model *source, const char *path)
{
    sufdb_close(source->index);
    REQUIRE_OK(sufdb_open(path, &source->index, &error));
    REQUIRE(source->index->document_count == source->documents.count);
}

/* A folder of files with different buckets. A shard ends after a document once in `chances`. */
static void index_as_shards(model *source, uint32_t chances)
{
    REQUIRE(mkdir("shards", S_IRWXU) == 0);
    for (size_t next = 0; next < source->documents.count;) {
        char name[48];
        (void)snprintf(name, sizeof name, "shards/%03zu.sufdb", next);
        const sufdb_build_options options = options_for(source);
        sufdb_builder *builder = NULL;
        REQUIRE_OK(sufdb_builder_create(name, &options, &builder, &error));
        do {
            (void)snprintf(name, sizeof name, "d%zu", next);
            REQUIRE_OK(sufdb_builder_add_document(builder, text_of(name),
                                                  model_text(source, next++), &error));
        } while (next < source->documents.count && !one_in(chances));
        REQUIRE_OK(sufdb_builder_commit(builder, &error));
        sufdb_builder_free(builder);
    }
    reopen(source, "shards");
}

/* A draft starts as its document does, and is longer by a different amount in each round. */
static void write_source(const model *source, size_t document, uint32_t rounds_left)
{
    char path[32];
    (void)snprintf(path, sizeof path, "src/%03zu", document);
    byte_vector contents = {0};
    if (source->format == SUFDB_FORMAT_FASTA) {
        note(&contents, ">d%zu\n", document);
    }
    append(&contents, model_text(source, document));
    append(&contents, slice(text_of("AAA"), 0, rounds_left));
    write_file(path, view_of(&contents));
    vector_free(&contents);
}

/* Updates replace drafts in their places, so the segments' documents interleave. */
static void index_by_updates(model *source)
{
    static const char *const folder[] = {"src"};
    const sufdb_build_options options = options_for(source);
    u32_vector final_round = {0};
    REQUIRE(mkdir("src", S_IRWXU) == 0 && vector_init(&final_round, source->documents.count));
    for (uint32_t round = 0; round < 3; round++) {
        for (size_t i = 0; i < final_round.count; i++) {
            final_round.items[i] = round == 0 ? random_below(3) : final_round.items[i];
            if (round == 0 || round == final_round.items[i]) {
                write_source(source, i, final_round.items[i] - round);
            }
        }
        if (round > 0) {
            REQUIRE_OK(sufdb_update("updated", &options, NULL, NULL, &error));
            continue;
        }
        sufdb_builder *builder = NULL;
        REQUIRE_OK(sufdb_builder_create("updated", &options, &builder, &error));
        REQUIRE_OK(sufdb_builder_add_paths(builder, folder, 1, &error));
        REQUIRE_OK(sufdb_builder_commit(builder, &error));
        sufdb_builder_free(builder);
    }
    vector_free(&final_round);
    reopen(source, "updated");
}

/* Some documents are copies, so that there are equal suffixes to put in order. */
static model seeded_model(int round, size_t bytes)
{
    seed_random(round);
    model source = random_spelt_model(round % 4 == 0 ? LETTERS_DNA : LETTERS_ANY, bytes, SPELL_T);
    for (uint32_t copies = one_in(2) ? random_below(5) : 0; copies > 0; copies--) {
        byte_vector copy = {0};
        append(&copy, model_text(&source, random_below(source.documents.count)));
        REQUIRE(vector_push(&source.documents, copy));
    }
    return source;
}

/* Files of arbitrary bytes could be taken for compressed ones, so they are not read from disk. */
static void index_anyhow(model *source)
{
    const uint32_t shape = random_below(source->letters == LETTERS_ALL_BYTES ? 5 : 7);
    if (shape < 3) {
        model_index(source, shape == 0 ? ONE_TREE : ANY_SEGMENTS);
    } else if (shape < 5) {
        index_as_shards(source, random_between(1, 4));
    } else {
        index_by_updates(source);
    }
}

static void open_with_random_plan(tree_walk *walk, const model *source)
{
    REQUIRE_OK(walk_open(walk, source->index, &error));
    walk_plan *plan = &walk->plan;
    plan->threads = random_between(1, 3);
    plan->task_leaves = random_between(1, one_in(2) ? 20 : 2000);
    plan->filtered_leaves = random_between(1, one_in(4) ? 20 : 2000);
    plan->least_anchor_depth = one_in(4) ? UINT32_MAX : 1;
    plan->sparse_leaves = random_between(1, one_in(4) ? 20 : 2000);
    plan->least_sample_step = random_between(1, 3);
    plan->least_deep_step = random_between(1, 6);
    plan->cache_block = random_between(1, 100);
    plan->filter_memory = one_in(4) ? 16 : plan->filter_memory;
    plan->release_leaves = random_between(500, 50000);
}

typedef struct {
    sufdb_place place;
    sufdb_bytes text;
} known_suffix;

typedef VECTOR(known_suffix) suffix_list;

static int compare_suffixes(const void *a, const void *b)
{
    const known_suffix *left = a;
    const known_suffix *right = b;
    const int order =
        memcmp(left->text.data, right->text.data, min_size(left->text.length, right->text.length));
    return order != 0 ? order
           : left->text.length != right->text.length
               ? order_of(left->text.length, right->text.length)
               : order_of(left->place.document, right->place.document);
}

static suffix_list sorted_suffixes(const model *source)
{
    suffix_list sorted = {0};
    sufdb_place place;
    EACH_PLACE (source, place) {
        REQUIRE(vector_push(&sorted, (known_suffix){place, suffix_at(source, place)}));
    }
    vector_sort(&sorted, compare_suffixes);
    return sorted;
}

static size_t known_lcp(const model *source, const suffix_list *sorted, size_t rank, bool wild)
{
    return rank == 0 ? 0
                     : shared_length(source, sorted->items[rank - 1].text, sorted->items[rank].text,
                                     wild);
}

typedef struct {
    leaf_vector leaves;
    _Atomic size_t seen_on_threads;
} leaf_record;

static bool count_batch(void *context, const walk_batch *batch)
{
    ((leaf_record *)context)->seen_on_threads += batch->count;
    return true;
}

static bool record_batch(void *context, const walk_batch *batch)
{
    for (size_t i = 0; i < batch->count; i++) {
        REQUIRE(vector_push(&((leaf_record *)context)->leaves, batch->leaves[i]));
    }
    return true;
}

static leaf_vector walked_leaves(tree_walk *walk, walk_request request)
{
    leaf_record record = {0};
    REQUIRE_OK(
        walk_leaves(walk, &request, (walk_visitor){count_batch, record_batch, &record}, &error));
    REQUIRE(record.seen_on_threads == record.leaves.count);
    return record.leaves;
}

static void note_leaf(transcript *rows, sufdb_place place, size_t lcp, int preceding)
{
    note(rows, "%d ", preceding);
    note_span_at(rows, place, lcp);
}

static transcript expected_suffixes(const model *source, sufdb_bytes prefix)
{
    transcript rows = {0};
    suffix_list sorted = sorted_suffixes(source);
    for (size_t rank = 0; rank < sorted.count; rank++) {
        const known_suffix *suffix = &sorted.items[rank];
        if (shared_length(source, suffix->text, prefix, false) == prefix.length) {
            note_leaf(&rows, suffix->place, known_lcp(source, &sorted, rank, false),
                      suffix->place.offset > 0 ? suffix->text.data[-1] : SYMBOL_END);
        }
    }
    vector_free(&sorted);
    return rows;
}

START_TEST(the_leaves_come_as_in_one_tree)
{
    model source = seeded_model(_i, 1000);
    index_anyhow(&source);
    for (int round = 0; round < 3; round++) {
        byte_vector prefix = round > 0 ? random_pattern(&source, 90) : (byte_vector){0};
        tree_walk walk;
        open_with_random_plan(&walk, &source);
        leaf_vector leaves = walked_leaves(
            &walk,
            (walk_request){.prefix = view_of(&prefix), .cap = NO_CAP, .reads_preceding = true});
        transcript got = {0};
        transcript wanted = expected_suffixes(&source, view_of(&prefix));
        for (size_t i = 0; i < leaves.count; i++) {
            const walk_leaf *leaf = &leaves.items[i];
            note_leaf(&got, walk_place_at(&walk, walk_live_position(&walk, leaf)), leaf->lcp,
                      leaf->preceding);
        }
        REQUIRE_SAME(&got, &wanted);
        vector_free(&leaves);
        vector_free(&prefix);
        walk_close(&walk);
    }
    model_free(&source);
}
END_TEST

/* The end of the interval of this depth that begins at `first`. */
static size_t interval_end(const model *source, const suffix_list *sorted, size_t first,
                           uint32_t depth)
{
    size_t end = first + 1;
    while (end < sorted->count && known_lcp(source, sorted, end, true) >= depth) {
        end++;
    }
    return end;
}

static walk_request random_interval_request(void)
{
    return (walk_request){.cap = NO_CAP,
                          .depth = random_between(1, one_in(2) ? 6 : 120),
                          .min_leaves = random_between(2, one_in(2)   ? 2
                                                          : one_in(2) ? 12
                                                                      : 80)};
}

START_TEST(no_filter_loses_a_leaf_of_a_large_interval)
{
    model source = seeded_model(_i, 1500);
    index_anyhow(&source);
    suffix_list sorted = sorted_suffixes(&source);
    for (int round = 0; round < 4; round++) {
        const walk_request request = random_interval_request();
        transcript wanted = {0};
        for (size_t first = 0, end = 0; first < sorted.count; first = end) {
            end = interval_end(&source, &sorted, first, request.depth);
            for (size_t i = first; i < end && end - first >= request.min_leaves; i++) {
                note_span_at(&wanted, sorted.items[i].place,
                             i > first ? known_lcp(&source, &sorted, i, true) : 0);
            }
        }
        tree_walk walk;
        open_with_random_plan(&walk, &source);
        leaf_vector leaves = walked_leaves(&walk, request);
        transcript got = {0};
        for (size_t first = 0, end = 0; first < leaves.count; first = end) {
            do {
                end++;
            } while (end < leaves.count && leaves.items[end].lcp >= request.depth);
            for (size_t i = first; i < end && end - first >= request.min_leaves; i++) {
                note_span_at(&got, walk_leaf_place(&walk, &leaves.items[i]),
                             i > first ? leaves.items[i].lcp : 0);
            }
        }
        REQUIRE_SAME(&got, &wanted);
        vector_free(&leaves);
        walk_close(&walk);
    }
    vector_free(&sorted);
    model_free(&source);
}
END_TEST

typedef struct {
    VECTOR(counted_string) by_slot[3 * SLOTS_PER_THREAD];
} string_record;

static bool record_strings(void *context, unsigned slot, const counted_string *strings,
                           size_t count)
{
    bool has_memory = true;
    for (size_t i = 0; i < count && has_memory; i++) {
        has_memory = vector_push(&((string_record *)context)->by_slot[slot], strings[i]);
    }
    return has_memory;
}

/* One occurrence of each string, cut to its length, with the count in place of the offset. */
static void note_counted_strings(transcript *rows, const model *source, strings_request request)
{
    tree_walk walk;
    open_with_random_plan(&walk, source);
    string_record record = {0};
    REQUIRE_OK(walk_strings(&walk, request, record_strings, &record, &error));
    suffix_list strings = {0};
    for (size_t slot = 0; slot < COUNT_OF(record.by_slot); slot++) {
        for (size_t i = 0; i < record.by_slot[slot].count; i++) {
            const counted_string found = record.by_slot[slot].items[i];
            const sufdb_place place = walk_leaf_place(
                &walk, &(walk_leaf){.segment = found.segment, .position = found.position});
            const sufdb_bytes text = slice(suffix_at(source, place), 0, request.length);
            REQUIRE(vector_push(&strings, (known_suffix){{0, found.count}, text}));
        }
        vector_free(&record.by_slot[slot]);
    }
    vector_sort(&strings, compare_suffixes);
    for (size_t i = 0; i < strings.count; i++) {
        append(rows, strings.items[i].text);
        note(rows, " %" PRIu64 "\n", strings.items[i].place.offset);
    }
    vector_free(&strings);
    walk_close(&walk);
}

START_TEST(strings_are_counted_as_by_brute_force)
{
    model source = seeded_model(_i, 1500);
    index_anyhow(&source);
    suffix_list sorted = sorted_suffixes(&source);
    for (int round = 0; round < 3; round++) {
        const walk_request random = random_interval_request();
        const strings_request request = {"", random.depth, round == 0 ? random.min_leaves : 1};
        transcript wanted = {0};
        for (size_t first = 0, end = 0; first < sorted.count; first = end) {
            end = interval_end(&source, &sorted, first, request.length);
            const sufdb_bytes text = slice(sorted.items[first].text, 0, request.length);
            if (end - first >= request.min_count &&
                shared_length(&source, text, text, true) == request.length) {
                append(&wanted, text);
                note(&wanted, " %zu\n", end - first);
            }
        }
        transcript got = {0};
        note_counted_strings(&got, &source, request);
        REQUIRE_SAME(&got, &wanted);
    }
    vector_free(&sorted);
    model_free(&source);
}
END_TEST

static bool note_suffix(void *rows, const sufdb_suffix *suffix)
{
    note_leaf(rows, suffix->place, suffix->lcp, suffix->before);
    return true;
}

static bool note_pair(void *rows, const sufdb_repeat *pair)
{
    note_span_at(rows, pair->first, 0);
    note_span_at(rows, pair->second, pair->length);
    return true;
}

static bool note_forward_pair(void *rows, const sufdb_repeat *pair, bool reverse)
{
    REQUIRE(!reverse);
    return note_pair(rows, pair);
}

/* Sets the runs billions of live positions apart, as in an index of that size. */
static void spread_runs(tree_walk *walk)
{
    for (size_t i = 0; i < walk->run_starts.count; i++) {
        walk->run_starts.items[i] += i * UINT64_C(3000000000);
    }
}

/* repeat_test.c compares the same questions with brute force, on corpora small enough for that. */
START_TEST(any_segments_and_any_plan_answer_as_one_tree)
{
    model source = seeded_model(_i, _i % 2 == 0 ? 300 : 2000);
    sufdb_repeat_options pairs = {0};
    pairs.min_length = random_between(_i % 2 == 0 ? 1 : 8, one_in(2) ? 8 : 70);
    pairs.limit = one_in(3) ? random_between(1, 500) : 0;
    const uint64_t min_documents[] = {0, 1, source.documents.count,
                                      random_between(1, (uint32_t)source.documents.count)};
    transcript wanted = {0};
    model_index(&source, ONE_TREE);
    REQUIRE_OK(
        sufdb_repeats(source.index, pairs.min_length, pairs.limit, note_pair, &wanted, &error));
    REQUIRE_OK(sufdb_longest_repeat(source.index, note_span, &wanted, &error));
    for (size_t i = 1; i < COUNT_OF(min_documents); i++) {
        REQUIRE_OK(
            sufdb_longest_shared(source.index, min_documents[i], note_span, &wanted, &error));
    }

    index_anyhow(&source);
    tree_walk walk;
    open_with_random_plan(&walk, &source);
    spread_runs(&walk);
    transcript got = {0};
    REQUIRE_OK(find_repeats(&walk, &pairs, 0, note_forward_pair, &got, &error));
    for (size_t i = 0; i < COUNT_OF(min_documents); i++) {
        REQUIRE_OK(find_longest(&walk, min_documents[i], note_span, &got, &error));
    }
    REQUIRE_SAME(&got, &wanted);
    walk_close(&walk);

    byte_vector prefix = random_pattern(&source, 3);
    wanted = expected_suffixes(&source, view_of(&prefix));
    REQUIRE_OK(sufdb_suffixes(source.index, view_of(&prefix), note_suffix, &got, &error));
    REQUIRE_SAME(&got, &wanted);
    vector_free(&prefix);
    model_free(&source);
}
END_TEST

static byte_vector periodic_text(size_t length, size_t period, const char *letters)
{
    byte_vector text = {0};
    for (size_t i = 0; i < length; i++) {
        const uint8_t letter =
            i < period ? (uint8_t)letters[random_below(strlen(letters))] : text.items[i - period];
        REQUIRE(vector_push(&text, letter));
    }
    return text;
}

#define HARD_LENGTH 100000

/* A shard for each copy of a text. With `are_shifted` each starts later and ends sooner. */
static model copies_in_shards(byte_vector text, size_t copies, bool are_shifted)
{
    const bool is_dna = text.items[0] < 'a';
    model source = {.letters = is_dna ? LETTERS_DNA : LETTERS_FEW,
                    .format = is_dna ? SUFDB_FORMAT_FASTA : SUFDB_FORMAT_TEXT};
    for (size_t i = 0; i < copies; i++) {
        byte_vector copy = {0};
        const size_t cut = are_shifted ? i * 331 : 0;
        append(&copy, slice(view_of(&text), cut, text.count - 3 * cut));
        append(&copy, text_of(are_shifted && i > 0 ? (is_dna ? "T" : "z") : ""));
        REQUIRE(vector_push(&source.documents, copy));
    }
    vector_free(&text);
    index_as_shards(&source, 1);
    return source;
}

/* Comparing each suffix with its twin would read HARD_LENGTH / 2 bytes for each leaf. The tasks are
 * small, because every one of them begins with comparisons that have no LCP value to start from. */
START_TEST(copies_runs_and_periods_take_few_comparisons)
{
    static const struct {
        size_t period;
        const char *letters;
        size_t copies;
    } texts[] = {
        {HARD_LENGTH, "abcd", 3}, {1, "N", 3}, {3, "abcdefgh", 3}, {997, "ACGT", 3}, {1, "a", 30}};
    seed_random(_i);
    model source =
        copies_in_shards(periodic_text(HARD_LENGTH, texts[_i / 2].period, texts[_i / 2].letters),
                         texts[_i / 2].copies, _i % 2 == 1);
    tree_walk walk;
    REQUIRE_OK(walk_open(&walk, source.index, &error));
    walk.plan.task_leaves = walk.plan.sparse_leaves = 64 * (uint32_t)source.documents.count;
    leaf_vector leaves = walked_leaves(&walk, (walk_request){.cap = NO_CAP});
    REQUIRE(leaves.count == source.index->text_bytes - source.documents.count);
    uint64_t lcp_sum = 0;
    for (size_t i = 0; i < leaves.count; i++) {
        lcp_sum += leaves.items[i].lcp;
    }
    REQUIRE(lcp_sum > leaves.count * (HARD_LENGTH / 4));
    REQUIRE(walk.compared > HARD_LENGTH / 2 && walk.compared < leaves.count * 1000);
    vector_free(&leaves);
    walk_close(&walk);
    model_free(&source);
}
END_TEST

/* In random text all but one passage is unique, and no interval is large. */
START_TEST(the_filters_spare_the_merge_most_leaves)
{
    seed_random(_i);
    model source = {.letters = LETTERS_FEW, .format = SUFDB_FORMAT_TEXT};
    byte_vector passage = periodic_text(300, 300, "abcd");
    for (int i = 0; i < 3; i++) {
        byte_vector text = periodic_text(HARD_LENGTH, HARD_LENGTH, "abcd");
        append(&text, view_of(&passage));
        REQUIRE(vector_push(&source.documents, text));
    }
    index_as_shards(&source, 1);
    const walk_request requests[] = {{.cap = NO_CAP, .depth = 200, .min_leaves = 2},
                                     {.cap = NO_CAP, .depth = 12, .min_leaves = 1000},
                                     {.cap = NO_CAP, .depth = 12, .min_leaves = 2}};
    uint64_t compared[COUNT_OF(requests)];
    for (size_t i = 0; i < COUNT_OF(requests); i++) {
        tree_walk walk;
        REQUIRE_OK(walk_open(&walk, source.index, &error));
        leaf_vector leaves = walked_leaves(&walk, requests[i]);
        compared[i] = walk.compared;
        vector_free(&leaves);
        walk_close(&walk);
    }
    REQUIRE(compared[0] < compared[2] / 3 && compared[1] < compared[2] / 3);
    vector_free(&passage);
    model_free(&source);
}
END_TEST

START_TEST(results_beyond_the_budget_are_refused_with_one_that_will_do)
{
    seed_random(_i);
    model source = {.letters = LETTERS_FEW, .format = SUFDB_FORMAT_TEXT};
    REQUIRE(vector_push(&source.documents, periodic_text(2000, 2000, "abcd")) &&
            vector_push(&source.documents, periodic_text(2000, 2000, "abcd")));
    index_as_shards(&source, 1);
    transcript got = {0};
    transcript wanted = {0};
    sufdb_error refusal;
    sufdb_set_memory(source.index, 8 << 20);
    REQUIRE(sufdb_repeats(source.index, 3, 0, note_pair, &got, &refusal) == SUFDB_ERROR_LIMIT);
    REQUIRE((refusal.remedies & SUFDB_REMEDY_MORE_MEMORY) != 0 && got.count == 0);
    REQUIRE_OK(sufdb_repeats(source.index, 3, 10, note_pair, &got, &error));
    sufdb_set_memory(source.index, strtoull(refusal.value, NULL, 10) << 20);
    REQUIRE_OK(sufdb_repeats(source.index, 3, 0, note_pair, &got, &error));
    sufdb_set_memory(source.index, 0);
    REQUIRE_OK(sufdb_repeats(source.index, 3, 10, note_pair, &wanted, &error));
    REQUIRE_OK(sufdb_repeats(source.index, 3, 0, note_pair, &wanted, &error));
    REQUIRE_SAME(&got, &wanted);
    model_free(&source);
}
END_TEST

SUITE(walk_suite)
{
    Suite *suite = suite_create("walk");
    TCase *tests = add_case(suite, "walk");
    tcase_add_loop_test(tests, the_leaves_come_as_in_one_tree, 0, 80);
    tcase_add_loop_test(tests, no_filter_loses_a_leaf_of_a_large_interval, 0, 80);
    tcase_add_loop_test(tests, strings_are_counted_as_by_brute_force, 0, 60);
    tcase_add_loop_test(tests, any_segments_and_any_plan_answer_as_one_tree, 0, 80);
    tcase_add_loop_test(tests, copies_runs_and_periods_take_few_comparisons, 0, 10);
    tcase_add_test(tests, the_filters_spare_the_merge_most_leaves);
    tcase_add_test(tests, results_beyond_the_budget_are_refused_with_one_that_will_do);
    return suite;
}
