/* Duplicates, against sorting all windows. Random plans shrink every size to a few bytes, so that
 * small corpora take the paths of large ones. */
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "model.h"
#include "query/duplicates/search.h"
#include "tree/stored/segment.h"

#define SPILL_FOLDER "spill"

typedef struct {
    sufdb_bytes bytes;
    size_t number; /* among the bytes of all documents */
} window;

static int compare_windows(const void *a, const void *b)
{
    const window *left = a;
    const window *right = b;
    const int order = memcmp(left->bytes.data, right->bytes.data, left->bytes.length);
    return order != 0 ? order : order_of(left->number, right->number);
}

/* For each byte of each document, whether it lies in a window that equals an earlier one. */
static byte_vector covered_bytes(const model *source, size_t length)
{
    VECTOR(window) windows = {0};
    byte_vector covered = {0};
    REQUIRE(vector_reserve(&covered, 0));
    sufdb_place place;
    EACH_PLACE (source, place) {
        const sufdb_bytes bytes = slice(suffix_at(source, place), 0, length);
        if (shared_length(source, bytes, bytes, true) == length) {
            REQUIRE(vector_push(&windows, (window){bytes, covered.count}));
        }
        REQUIRE(vector_push(&covered, 0));
    }
    vector_sort(&windows, compare_windows);
    for (size_t i = 1; i < windows.count; i++) {
        if (same_bytes(windows.items[i - 1].bytes, windows.items[i].bytes)) {
            memset(covered.items + windows.items[i].number, 1, length);
        }
    }
    vector_free(&windows);
    return covered;
}

static transcript expected_spans(const model *source, size_t length)
{
    transcript rows = {0};
    byte_vector covered = covered_bytes(source, length);
    for (size_t document = 0, base = 0; document < source->documents.count; document++) {
        const sufdb_bytes text = model_text(source, document);
        for (size_t next = 0; next < text.length; next++) {
            size_t start = next;
            while (next < text.length && covered.items[base + next] != 0) {
                next++;
            }
            size_t end = next;
            while (start < end && !model_is_boundary(source, text, start)) {
                start++;
            }
            while (start < end && !model_is_boundary(source, text, end)) {
                end--;
            }
            if (start < end) {
                note_span_at(&rows, (sufdb_place){document, start}, end - start);
            }
        }
        base += text.length;
    }
    vector_free(&covered);
    return rows;
}

static duplicate_plan random_plan(uint32_t min_length)
{
    static const size_t memories[] = {1, 600, 3000, 20000, 1 << 20};
    duplicate_plan plan = plan_duplicates(min_length, plan_least_memory(min_length), 1);
    plan.kmer_length = one_in(2) ? plan.kmer_length : random_between(1, min_length);
    plan.chunk_least = random_between(1, 20);
    plan.chunk_spacing = random_between(1, 60);
    plan.fragment_limit = random_between(1, 200);
    plan.threads = random_between(1, 3);
    plan.task_positions = (uint64_t)64 * random_between(1, one_in(2) ? 3 : 100);
    plan.zone_positions = plan.task_positions * random_between(1, one_in(2) ? 3 : 100);
    plan.partition_bytes = random_between(1, 20000);
    plan.release_bytes = random_between(2000, 100000);
    plan.resident_bytes = one_in(2) ? 0 : UINT64_MAX;
    plan.paired_limit = random_below(one_in(2) ? 4 : 100);
    plan.filter_memory = PICK(memories);
    plan.worker_memory = PICK(memories);
    plan.unspilled_memory = PICK(memories);
    return plan;
}

static void use_spill_folder(void)
{
    REQUIRE(mkdir(SPILL_FOLDER, S_IRWXU) == 0 && setenv("TMPDIR", SPILL_FOLDER, 1) == 0);
}

/* Only an empty folder can be removed. */
static void require_nothing_left(void)
{
    REQUIRE(remove(SPILL_FOLDER) == 0 && unsetenv("TMPDIR") == 0);
}

static const sufdb_job only_job = {.number = 1, .count = 1};

static void require_right_by(const model *source, const duplicate_plan *plan, uint32_t job_count)
{
    transcript wanted = expected_spans(source, plan->min_length);
    transcript got = {0};
    use_spill_folder();
    for (uint32_t job = 1; job <= job_count; job++) {
        REQUIRE_OK(find_duplicates(source->index, plan,
                                   &(sufdb_job){.number = job, .count = job_count}, note_span, &got,
                                   &error));
    }
    REQUIRE_SAME(&got, &wanted);
    require_nothing_left();
}

static uint32_t random_length(void)
{
    return random_between(1, one_in(3) ? 10 : one_in(4) ? 200 : 40);
}

START_TEST(any_segments_give_the_rows_of_one_tree)
{
    seed_random(_i);
    model source = random_model(LETTERS_ANY, 6000);
    const uint32_t length = random_length();
    const index_shape shapes[] = {ONE_TREE, ANY_SEGMENTS};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        model_index(&source, shapes[i]);
        transcript wanted = expected_spans(&source, length);
        transcript got = {0};
        REQUIRE_OK(sufdb_duplicates(source.index, length, note_span, &got, &error));
        REQUIRE_SAME(&got, &wanted);
    }
    model_free(&source);
}
END_TEST

START_TEST(any_plan_and_any_jobs_give_the_same_rows)
{
    seed_random(_i);
    model source = random_model(LETTERS_ANY, 2500);
    model_index(&source, ANY_SEGMENTS);
    for (int i = 0; i < 3; i++) {
        const duplicate_plan plan = random_plan(random_length());
        require_right_by(&source, &plan, one_in(2) ? 1 : random_between(2, 7));
    }
    model_free(&source);
}
END_TEST

START_TEST(hashes_that_collide_change_nothing)
{
    seed_random(_i);
    model source = random_model(LETTERS_ANY, 1000);
    model_index(&source, ANY_SEGMENTS);
    duplicate_plan plan = random_plan(random_length());
    plan.hash_bits = random_between(1, 6);
    require_right_by(&source, &plan, random_between(1, 2));
    model_free(&source);
}
END_TEST

/* Documents that have a passage in common, between letters of their own. */
static model boilerplate_model(size_t documents, size_t passage_length)
{
    model source = {.letters = LETTERS_FEW, .format = SUFDB_FORMAT_TEXT};
    byte_vector passage = {0};
    while (passage.count < passage_length) {
        REQUIRE(vector_push(&passage, (uint8_t)random_between('A', 'Z')));
    }
    while (source.documents.count < documents) {
        byte_vector text = {0};
        for (int i = 0; i < 40; i++) {
            REQUIRE(vector_push(&text, (uint8_t)random_between('a', 'c')));
            append(&text, slice(view_of(&passage), 0, i == 20 ? SIZE_MAX : 0));
        }
        REQUIRE(vector_push(&source.documents, text));
    }
    vector_free(&passage);
    model_index(&source, ANY_SEGMENTS);
    return source;
}

START_TEST(a_key_with_too_many_fragments_is_cut_again)
{
    seed_random(_i);
    model source = boilerplate_model(200, random_between(20, 40));
    duplicate_plan plan = random_plan(random_between(30, 45));
    plan.worker_memory = 4000;
    require_right_by(&source, &plan, 1);
    model_free(&source);
}
END_TEST

/* Each run is a copy of parts of several earlier ones, and of itself. */
START_TEST(runs_of_many_lengths_and_periods_are_right)
{
    seed_random(_i);
    model source = {.letters = LETTERS_FEW, .format = SUFDB_FORMAT_TEXT};
    byte_vector text = {0};
    while (text.count < 8000) {
        const uint32_t period = random_between(1, one_in(2) ? 3 : 26);
        for (uint32_t i = random_below(300); i > 0; i--) {
            REQUIRE(vector_push(&text, (uint8_t)('a' + i % period)));
        }
    }
    REQUIRE(vector_push(&source.documents, text));
    model_index(&source, ONE_TREE);
    const duplicate_plan plan = random_plan(random_between(9, 150));
    require_right_by(&source, &plan, 1);
    model_free(&source);
}
END_TEST

/* A file for each document, and every other one spells T as U. */
static void index_as_shards(model *source)
{
    REQUIRE(mkdir("shards", S_IRWXU) == 0);
    for (size_t i = 0; i < source->documents.count; i++) {
        byte_vector text = {0};
        append(&text, model_text(source, i));
        for (size_t at = 0; at < text.count && i % 2 == 1; at++) {
            text.items[at] = text.items[at] == 'T' ? 'U' : text.items[at];
        }
        char path[48];
        (void)snprintf(path, sizeof path, "shards/%03zu.sufdb", i);
        const sufdb_build_options options = {
            .input.format = source->format, .layout = random_layout(), .threads = 1};
        sufdb_builder *builder = NULL;
        REQUIRE_OK(sufdb_builder_create(path, &options, &builder, &error));
        REQUIRE_OK(sufdb_builder_add_document(builder, text_of(path), view_of(&text), &error));
        REQUIRE_OK(sufdb_builder_commit(builder, &error));
        sufdb_builder_free(builder);
        vector_free(&text);
    }
    REQUIRE_OK(sufdb_open("shards", &source->index, &error));
}

START_TEST(shards_of_dna_and_rna_are_one_text)
{
    seed_random(_i);
    model source = random_model(LETTERS_DNA, 3000);
    index_as_shards(&source);
    const duplicate_plan plan = random_plan(random_between(5, 30));
    require_right_by(&source, &plan, random_between(1, 3));
    model_free(&source);
}
END_TEST

static bool ignore_span(void *context, const sufdb_span *span)
{
    (void)context;
    (void)span;
    return true;
}

START_TEST(documents_out_of_order_are_damage)
{
    seed_random(_i);
    model source = boilerplate_model(12, 60);
    model_index(&source, ONE_TREE);
    text_view *text = &source.index->segments.items[0].text;
    uint32_t starts[13];
    memcpy(starts, text->starts.bytes, sizeof starts);
    const uint32_t document = random_between(1, 11);
    starts[document] = one_in(2) ? random_below(starts[document - 1] + 1)
                                 : random_between(starts[document + 1], 2 * text->size);
    text->starts = u32_array_of(starts);
    const duplicate_plan plan = random_plan(random_length());
    REQUIRE_ERROR(find_duplicates(source.index, &plan, &only_job, ignore_span, NULL, &error),
                  SUFDB_ERROR_DAMAGED, "damaged");
    model_free(&source);
}
END_TEST

START_TEST(a_window_may_equal_any_earlier_one)
{
    model source = model_of("abcdefghijkl-|+bcdefghijklm|+bcdefghijkl-|abcdefghijklm|bcdefghijklm");
    transcript got = {0};
    REQUIRE_OK(sufdb_duplicates(source.index, 12, note_span, &got, &error));
    REQUIRE_ROWS(&got, "2 0 13\n3 0 13\n4 0 12\n");
    model_free(&source);
}
END_TEST

START_TEST(trouble_with_the_folder_is_an_error_that_names_it)
{
    seed_random(_i);
    model source = boilerplate_model(100, 60);
    duplicate_plan plan = random_plan(30);
    plan.unspilled_memory = 0;
    transcript got = {0};
    REQUIRE(setenv("TMPDIR", "absent", 1) == 0);
    REQUIRE(_i % 2 == 0 || setenv("SUFDB_NAMED_TEMPORARY", "1", 1) == 0);
    REQUIRE_ERROR(find_duplicates(source.index, &plan, &only_job, note_span, &got, &error),
                  SUFDB_ERROR_SYSTEM, "temporary data in absent");

    /* Whichever write is the first to fail, no span is given. */
    use_spill_folder();
    struct rlimit before;
    REQUIRE(getrlimit(RLIMIT_FSIZE, &before) == 0 && signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    REQUIRE(setrlimit(RLIMIT_FSIZE, &(struct rlimit){random_below(4000), before.rlim_max}) == 0);
    sufdb_error full = {0};
    const sufdb_status status =
        find_duplicates(source.index, &plan, &only_job, note_span, &got, &full);
    REQUIRE(setrlimit(RLIMIT_FSIZE, &before) == 0);
    REQUIRE(status == SUFDB_ERROR_SYSTEM && strstr(full.message, "in " SPILL_FOLDER) != NULL);
    REQUIRE_ROWS(&got, "");
    require_nothing_left();

    require_right_by(&source, &plan, 1);
    REQUIRE(unsetenv("SUFDB_NAMED_TEMPORARY") == 0);
    model_free(&source);
}
END_TEST

static bool note_one_span(void *rows, const sufdb_span *span)
{
    (void)note_span(rows, span);
    return false;
}

START_TEST(arguments_are_checked_and_a_visitor_can_stop)
{
    model source = model_of("one two|one|two");
    sufdb_index *index = source.index;
    transcript got = {0};
    REQUIRE_ERROR(sufdb_duplicates_job(index, 3, &(sufdb_job){.count = 2}, note_span, &got, &error),
                  SUFDB_ERROR_ARGUMENT, "no job 0 of 2");
    REQUIRE_ERROR(sufdb_duplicates_job(index, 3, &(sufdb_job){.number = 3, .count = 2}, note_span,
                                       &got, &error),
                  SUFDB_ERROR_ARGUMENT, "no job 3 of 2");
    REQUIRE_OK(sufdb_duplicates(index, 3, note_one_span, &got, &error));
    REQUIRE_ROWS(&got, "1 0 3\n");

    sufdb_set_memory(index, 1000);
    REQUIRE_ERROR(sufdb_duplicates(index, 7, note_span, &got, &error), SUFDB_ERROR_LIMIT, "budget");
    REQUIRE_OK(sufdb_duplicates(index, 8, note_span, &got, &error));
    REQUIRE_OK(sufdb_duplicates(index, UINT64_MAX, note_span, &got, &error));
    REQUIRE_ROWS(&got, "");
    model_free(&source);
}
END_TEST

SUITE(duplicates_suite)
{
    Suite *suite = suite_create("duplicates");
    TCase *tests = add_case(suite, "duplicates");
    tcase_add_loop_test(tests, any_segments_give_the_rows_of_one_tree, 0, 30);
    tcase_add_loop_test(tests, any_plan_and_any_jobs_give_the_same_rows, 0, 60);
    tcase_add_loop_test(tests, hashes_that_collide_change_nothing, 0, 40);
    tcase_add_loop_test(tests, a_key_with_too_many_fragments_is_cut_again, 0, 8);
    tcase_add_loop_test(tests, runs_of_many_lengths_and_periods_are_right, 0, 20);
    tcase_add_loop_test(tests, shards_of_dna_and_rna_are_one_text, 0, 6);
    tcase_add_loop_test(tests, documents_out_of_order_are_damage, 0, 12);
    tcase_add_test(tests, a_window_may_equal_any_earlier_one);
    tcase_add_loop_test(tests, trouble_with_the_folder_is_an_error_that_names_it, 0, 6);
    tcase_add_test(tests, arguments_are_checked_and_a_visitor_can_stop);
    return suite;
}
