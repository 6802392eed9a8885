/* count, locate, docs, prefix, suffix and next, in every mode, against trying each offset. */
#include <ctype.h>
#include <pthread.h>

#include "pattern_oracle.h"

#define PATTERNS 25

static bool note_count(void *rows, uint64_t document, uint64_t count)
{
    note(rows, "%" PRIu64 " %" PRIu64 "\n", document, count);
    return true;
}

static bool is_anchored(const model *source, const sufdb_hit *hit, sufdb_anchor anchor)
{
    const sufdb_bytes rest = slice(suffix_at(source, hit->place), hit->length, SIZE_MAX);
    if (anchor != SUFDB_AT_END) {
        return anchor == SUFDB_ANYWHERE || hit->place.offset == 0;
    }
    return rest.length == 0 ||
           (source->format == SUFDB_FORMAT_TEXT &&
            (same_bytes(rest, text_of("\n")) || same_bytes(rest, text_of("\r\n"))));
}

static void check_documents(const model *source, const sufdb_search *search, sufdb_bytes pattern,
                            const hit_list *hits, sufdb_anchor anchor)
{
    transcript got = {0};
    transcript wanted = {0};
    for (uint64_t document = 0, rows = 0; document < source->documents.count; document++) {
        uint64_t count = 0;
        for (size_t i = 0; i < hits->count; i++) {
            count += hits->items[i].place.document == document &&
                     is_anchored(source, &hits->items[i], anchor);
        }
        if (count > 0 && (search->limit == 0 || rows++ < search->limit)) {
            (void)note_count(&wanted, document, count);
        }
    }
    REQUIRE_OK(
        sufdb_documents_with(source->index, pattern, search, anchor, note_count, &got, &error));
    REQUIRE_SAME(&got, &wanted);
}

typedef struct {
    const model *source;
    const hit_list *hits;
    uint64_t total;
    uint64_t last_count;
    uint8_t last[4];
} follower_check;

static sufdb_bytes follower_of(const model *source, const sufdb_hit *hit)
{
    const sufdb_bytes rest = slice(suffix_at(source, hit->place), hit->length, SIZE_MAX);
    return slice(rest, 0,
                 source->format == SUFDB_FORMAT_TEXT ? max_size(sufdb_character_length(rest), 1)
                                                     : 1);
}

static bool check_follower(void *context, sufdb_bytes character, uint64_t count)
{
    follower_check *check = context;
    const uint8_t letter = model_letter(check->source, character.data[0]);
    character.data = character.length == 1 ? &letter : character.data;
    uint64_t wanted = 0;
    for (size_t i = 0; i < check->hits->count; i++) {
        wanted += same_bytes(follower_of(check->source, &check->hits->items[i]), character);
    }
    uint8_t padded[4] = {0};
    memcpy(padded, character.data, character.length);
    REQUIRE(count == wanted && count > 0);
    REQUIRE(count < check->last_count ||
            (count == check->last_count && memcmp(check->last, padded, 4) < 0));
    memcpy(check->last, padded, 4);
    check->last_count = count;
    check->total += count;
    return true;
}

static void check_next(const model *source, sufdb_search search, sufdb_bytes pattern,
                       const hit_list *hits)
{
    follower_check check = {source, hits, 0, UINT64_MAX, {0}};
    search.limit = 0;
    REQUIRE_OK(sufdb_next(source->index, pattern, &search, check_follower, &check, &error));
    for (size_t i = 0; i < hits->count; i++) {
        check.total -= follower_of(source, &hits->items[i]).length > 0;
    }
    REQUIRE(check.total == 0);
}

static uint64_t check_pattern(const model *source, const sufdb_search *search, sufdb_bytes pattern)
{
    hit_list hits = brute_hits(source, search, pattern);
    uint64_t count = 0;
    REQUIRE_OK(sufdb_count(source->index, pattern, search, &count, &error));
    REQUIRE(count == hits.count);
    transcript got = {0};
    transcript wanted = {0};
    for (size_t i = 0; i < hits.count && (search->limit == 0 || i < search->limit); i++) {
        (void)note_hit(&wanted, &hits.items[i]);
    }
    REQUIRE_OK(sufdb_locate(source->index, pattern, search, note_hit, &got, &error));
    REQUIRE_SAME(&got, &wanted);
    for (sufdb_anchor anchor = SUFDB_ANYWHERE; anchor <= SUFDB_AT_END; anchor++) {
        check_documents(source, search, pattern, &hits, anchor);
    }
    if (!search->both_strands) {
        check_next(source, *search, pattern, &hits);
    }
    vector_free(&hits);
    return count;
}

static void check_patterns(model *source, sufdb_search search)
{
    model_index(source, ANY_SEGMENTS);
    byte_vector owned[PATTERNS];
    sufdb_bytes patterns[PATTERNS];
    uint64_t wanted[PATTERNS];
    uint64_t got[PATTERNS];
    for (size_t i = 0; i < PATTERNS; i++) {
        owned[i] = random_pattern(source, 70);
        for (size_t at = 0; source->format == SUFDB_FORMAT_FASTA && at < owned[i].count; at++) {
            owned[i].items[at] =
                one_in(20) ? (uint8_t)tolower(owned[i].items[at]) : owned[i].items[at];
        }
        patterns[i] = view_of(&owned[i]);
        search.limit = one_in(4) ? random_between(1, 5) : 0;
        wanted[i] = check_pattern(source, &search, patterns[i]);
    }
    REQUIRE_OK(sufdb_count_many(source->index, patterns, PATTERNS, &search, got, &error));
    REQUIRE(memcmp(got, wanted, sizeof got) == 0);
    for (size_t i = 0; i < PATTERNS; i++) {
        vector_free(&owned[i]);
    }
    model_free(source);
}

START_TEST(exact_patterns_equal_brute_force)
{
    seed_random(_i);
    model source = random_spelt_model(_i % 5 == 0 ? LETTERS_DNA : LETTERS_ANY, _i < 7 ? 20000 : 400,
                                      SPELL_ANYHOW);
    check_patterns(&source, (sufdb_search){0});
}
END_TEST

/* The text is searched for the first hits, by a start of the pattern that most runs have too. */
START_TEST(the_first_hits_of_a_long_run_equal_brute_force)
{
    seed_random(_i);
    model source = {.letters = LETTERS_TWO, .format = SUFDB_FORMAT_TEXT};
    byte_vector text = {0};
    for (size_t runs = random_between(1, 12); runs > 0; runs--) {
        for (size_t left = runs == 1 ? 5000 : random_between(50, 130); left > 0; left--) {
            REQUIRE(vector_push(&text, left == 1 ? 'b' : 'a'));
        }
    }
    REQUIRE(vector_push(&source.documents, text));
    model_index(&source, ONE_TREE);
    uint8_t run[140];
    memset(run, 'a', sizeof run);
    (void)check_pattern(&source, &(sufdb_search){.limit = random_between(1, 60)},
                        (sufdb_bytes){run, random_between(60, sizeof run)});
    model_free(&source);
}
END_TEST

START_TEST(ignoring_case_equals_brute_force)
{
    seed_random(_i);
    model source = random_model(one_in(2) ? LETTERS_UNICODE : LETTERS_ANY, 400);
    check_patterns(&source, (sufdb_search){.ignore_case = true});
}
END_TEST

START_TEST(mismatches_strands_and_codes_equal_brute_force)
{
    seed_random(_i);
    const bool is_dna = _i % 2 == 0;
    model source =
        random_spelt_model(is_dna ? LETTERS_DNA : LETTERS_ANY, _i < 12 ? 8000 : 400, SPELL_ANYHOW);
    check_patterns(&source,
                   (sufdb_search){.ignore_case = source.letters <= LETTERS_FEW && one_in(2),
                                  .both_strands = is_dna && one_in(2),
                                  .iupac = is_dna && one_in(2),
                                  .mismatches = random_below(4)});
}
END_TEST

static bool note_place(void *rows, const sufdb_hit *hit)
{
    note(rows, "%" PRIu64 "%s ", hit->place.offset, hit->reverse ? "-" : "");
    return true;
}

START_TEST(textbook_patterns_stand_where_they_should)
{
    static const struct {
        const char *documents;
        const char *pattern;
        const char *offsets;
    } cases[] = {
        {"banana", "ana", "1 3 "},
        {"geeksforgeeks.org", "ee", "1 9 "},
        {"geeksforgeeks.org", "quiz", ""},
        {"GEEKSFORGEEKS", "GEEKS", "0 8 "},
        {"AABAACAADAABAAABAA", "AABA", "0 9 13 "},
        {"AABAACAADAABAAABAA", "AA", "0 3 6 9 12 13 16 "},
        {"abcabxabcd", "ab", "0 3 6 "},
        {"AAAC|GTTT", "ACGT", ""},
        {"AACCGTTTTT", "CGGT", "1- "},
        {"AACC", "ggtt", "0- "},
        {"TTGACCGATTACAGGCATCG", "GAUUACAGGC", "6 "},
        {"TTGACCGATTACAGGCATCG", "gccuguaauc", "6- "},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        model source = model_of(cases[i].documents);
        const sufdb_search search = {.both_strands = source.letters == LETTERS_DNA};
        transcript got = {0};
        REQUIRE_OK(sufdb_locate(source.index, text_of(cases[i].pattern), &search, note_place, &got,
                                &error));
        REQUIRE_ROWS(&got, cases[i].offsets);
        model_free(&source);
    }
}
END_TEST

START_TEST(senseless_searches_are_refused)
{
    model text = model_of("banana");
    uint64_t count = 0;
    REQUIRE_ERROR(sufdb_count(text.index, text_of(""), NULL, &count, &error), SUFDB_ERROR_ARGUMENT,
                  "empty");
    REQUIRE_ERROR(sufdb_count(text.index, (sufdb_bytes){text_of("a").data, SUFDB_MAX_PATTERN + 1},
                              NULL, &count, &error),
                  SUFDB_ERROR_LIMIT, "1 GiB");
    REQUIRE_ERROR(sufdb_count(text.index, text_of("a"), &(sufdb_search){.both_strands = true},
                              &count, &error),
                  SUFDB_ERROR_ARGUMENT, "needs DNA");
    model_free(&text);
    model dna = model_of("ACGT");
    REQUIRE_ERROR(
        sufdb_count(dna.index, text_of("AXG"), &(sufdb_search){.iupac = true}, &count, &error),
        SUFDB_ERROR_ARGUMENT, "no IUPAC code");
    model_free(&dna);
}
END_TEST

#define REQUIRE_REFUSED(call) REQUIRE_ERROR(call, SUFDB_ERROR_ARGUMENT, "reserved field")
#define RESERVED_WORD(options, round) \
    ((options).reserved[(size_t)(round) % COUNT_OF((options).reserved)])

/* A refused call visits nothing, so none of these needs a visitor. */
START_TEST(reserved_fields_must_be_zero)
{
    model source = model_of("banana");
    const sufdb_index *index = source.index;
    const sufdb_bytes text = text_of("an");
    sufdb_search search = {0};
    sufdb_grep_options grep = {0};
    sufdb_match_options match = {.min_length = 1};
    sufdb_palindrome_options palindrome = {0};
    sufdb_outline_options outline = {0};
    const uint64_t bit = UINT64_C(1) << (21 * _i);
    RESERVED_WORD(search, _i) = RESERVED_WORD(grep, _i) = RESERVED_WORD(match, _i) = bit;
    RESERVED_WORD(palindrome, _i) = RESERVED_WORD(outline, _i) = bit;
    uint64_t count = 0;
    REQUIRE_REFUSED(sufdb_count(index, text, &search, &count, &error));
    REQUIRE_REFUSED(sufdb_count_many(index, &text, 1, &search, &count, &error));
    REQUIRE_REFUSED(sufdb_count_many(index, NULL, 0, &search, NULL, &error));
    REQUIRE_REFUSED(sufdb_locate(index, text, &search, NULL, NULL, &error));
    REQUIRE_REFUSED(sufdb_documents_with(index, text, &search, SUFDB_ANYWHERE, NULL, NULL, &error));
    REQUIRE_REFUSED(sufdb_next(index, text, &search, NULL, NULL, &error));
    REQUIRE_REFUSED(sufdb_grep(index, &text, 1, &grep, NULL, NULL, NULL, &error));
    REQUIRE_REFUSED(sufdb_find_matches(index, &text, 1, &match, NULL, NULL, &error));
    REQUIRE_REFUSED(sufdb_find_overlap(index, &text, 1, &match, NULL, NULL, &error));
    REQUIRE_REFUSED(sufdb_palindromes(index, &palindrome, NULL, NULL, &error));
    REQUIRE_REFUSED(sufdb_outline(index, text, &outline, NULL, NULL, &error));
    model_free(&source);
}
END_TEST

static void *count_repeatedly(void *index)
{
    uint64_t count = 2;
    for (int i = 0; i < 200 && count == 2; i++) {
        (void)sufdb_count(index, text_of("ДА"), &(sufdb_search){.ignore_case = true}, &count, NULL);
    }
    return count == 2 ? index : NULL;
}

START_TEST(threads_share_an_open_index)
{
    model source = model_of("да Да нет");
    pthread_t threads[4];
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        REQUIRE(pthread_create(&threads[i], NULL, count_repeatedly, source.index) == 0);
    }
    for (size_t i = 0; i < COUNT_OF(threads); i++) {
        void *result = NULL;
        REQUIRE(pthread_join(threads[i], &result) == 0 && result != NULL);
    }
    model_free(&source);
}
END_TEST

SUITE(pattern_suite)
{
    Suite *suite = suite_create("pattern");
    TCase *tests = add_case(suite, "pattern");
    tcase_add_loop_test(tests, exact_patterns_equal_brute_force, 0, 150);
    tcase_add_loop_test(tests, the_first_hits_of_a_long_run_equal_brute_force, 0, 12);
    tcase_add_loop_test(tests, ignoring_case_equals_brute_force, 0, 50);
    tcase_add_loop_test(tests, mismatches_strands_and_codes_equal_brute_force, 0, 80);
    tcase_add_test(tests, textbook_patterns_stand_where_they_should);
    tcase_add_test(tests, senseless_searches_are_refused);
    tcase_add_loop_test(tests, reserved_fields_must_be_zero, 0, 4);
    tcase_add_test(tests, threads_share_an_open_index);
    return suite;
}
