/* Repeats, shared strings, duplicates and palindromes, against comparing all pairs of places. */
#include "model.h"
#include "query/repeat/leaders.h"

#define BYTES 120

static model indexed_model(int round, index_shape shape, model_spelling last)
{
    seed_random(round);
    model source = random_spelt_model(round % 3 == 0   ? LETTERS_UNICODE
                                      : round % 3 == 1 ? LETTERS_DNA
                                                       : LETTERS_ANY,
                                      BYTES, last);
    model_index(&source, shape);
    return source;
}

static bool is_whole(const model *source, sufdb_bytes text, size_t offset, size_t length)
{
    return offset + length <= text.length && model_is_boundary(source, text, offset) &&
           model_is_boundary(source, text, offset + length);
}

/* Whole occurrences of a string in a text. */
static size_t occurrences(const model *source, sufdb_bytes text, sufdb_bytes string)
{
    size_t count = 0;
    for (size_t at = 0; at < text.length; at++) {
        count += shared_length(source, slice(text, at, SIZE_MAX), string, true) == string.length &&
                 is_whole(source, text, at, string.length);
    }
    return count;
}

/* What a string must do to count: be in the query, or in so many documents, or with 0
 * occur twice. */
typedef struct {
    const byte_vector *query;
    size_t min_documents;
} criterion;

static bool qualifies(const model *source, criterion wanted, sufdb_place place, size_t length)
{
    const sufdb_bytes string = slice(suffix_at(source, place), 0, length);
    if (!is_whole(source, model_text(source, place.document), place.offset, length)) {
        return false;
    }
    if (wanted.query != NULL) {
        return occurrences(source, view_of(wanted.query), string) > 0;
    }
    size_t total = 0;
    size_t documents = 0;
    for (size_t i = 0; i < source->documents.count; i++) {
        const size_t count = occurrences(source, model_text(source, i), string);
        total += count;
        documents += count > 0;
    }
    return wanted.min_documents > 0 ? documents >= wanted.min_documents : total >= 2;
}

static transcript brute_longest(const model *source, criterion wanted)
{
    transcript rows = {0};
    size_t longest = 1;
    sufdb_place place;
    EACH_PLACE (source, place) {
        /* A cut character can hide a longer whole string, but not for more than three bytes. */
        for (size_t length = longest; length <= longest + 4; length++) {
            if (qualifies(source, wanted, place, length)) {
                rows.count = length > longest ? 0 : rows.count;
                longest = length;
                note_span_at(&rows, place, length);
            }
        }
    }
    return rows;
}

START_TEST(the_longest_repeat_equals_brute_force)
{
    model source = indexed_model(_i, _i % 4 == 0 ? ONE_TREE : ANY_SEGMENTS, SPELL_AS_RNA);
    transcript got = {0};
    transcript wanted = brute_longest(&source, (criterion){0});
    REQUIRE_OK(sufdb_longest_repeat(source.index, note_span, &got, &error));
    REQUIRE_SAME(&got, &wanted);
    model_free(&source);
}
END_TEST

START_TEST(the_longest_shared_string_equals_brute_force)
{
    model source = indexed_model(_i, _i % 4 == 0 ? ONE_TREE : ANY_SEGMENTS, SPELL_AS_RNA);
    const size_t count = source.documents.count;
    const size_t given = random_below(min_size(count, 4) + 1);
    transcript got = {0};
    transcript wanted = brute_longest(&source, (criterion){NULL, given > 0 ? given : count});
    REQUIRE_OK(sufdb_longest_shared(source.index, given, note_span, &got, &error));
    REQUIRE_SAME(&got, &wanted);
    REQUIRE_ERROR(sufdb_longest_shared(source.index, count + 1, note_span, &got, &error),
                  SUFDB_ERROR_ARGUMENT, "the index has");
    model_free(&source);
}
END_TEST

/* Each of the tied strings is two whole documents. They differ in their first byte or in their
 * last, and so within what is kept of a leader or beyond it. */
START_TEST(any_number_of_longest_strings_is_listed)
{
    seed_random(_i);
    const size_t ties = random_between(MAX_LEADERS - 2, MAX_LEADERS + 2);
    const size_t length = random_between(LEADER_PREFIX - 1, LEADER_PREFIX + 2);
    model source = {.letters = LETTERS_ALL_BYTES, .format = SUFDB_FORMAT_RAW};
    transcript all = {0};
    for (size_t i = 0; i < 2 * ties; i++) {
        byte_vector text = {0};
        const size_t differing = _i % 2 == 0 ? 0 : length - 1;
        for (size_t at = 0; at < length; at++) {
            REQUIRE(vector_push(&text, (uint8_t)(at == differing ? i % ties : at * at / 3)));
        }
        REQUIRE(vector_push(&source.documents, text));
        note_span_at(&all, (sufdb_place){i, 0}, length);
    }
    model_index(&source, _i % 4 < 2 ? ONE_TREE : ANY_SEGMENTS);
    transcript got = {0};
    transcript wanted = {0};
    append(&wanted, view_of(&all));
    append(&wanted, view_of(&all));
    REQUIRE_OK(sufdb_longest_repeat(source.index, note_span, &got, &error));
    REQUIRE_OK(sufdb_longest_shared(source.index, 2, note_span, &got, &error));
    REQUIRE_SAME(&got, &wanted);
    vector_free(&all);
    model_free(&source);
}
END_TEST

START_TEST(the_longest_common_string_equals_brute_force)
{
    model source = indexed_model(_i, ANY_SEGMENTS, SPELL_BY_SEGMENT);
    for (int round = 0; round < 4; round++) {
        byte_vector query = random_text(&source, random_below(BYTES));
        respell_randomly(&source, &query);
        const sufdb_bytes queries[] = {text_of(""), view_of(&query)};
        transcript got = {0};
        transcript wanted = brute_longest(&source, (criterion){&query, 0});
        REQUIRE_OK(sufdb_longest_common(source.index, queries, 2, note_span, &got, &error));
        REQUIRE_SAME(&got, &wanted);
        vector_free(&query);
    }
    model_free(&source);
}
END_TEST

static bool note_repeat(void *rows, const sufdb_repeat *repeat)
{
    note(rows, "%" PRIu64 " %" PRIu64 " ", repeat->first.document, repeat->first.offset);
    note_span_at(rows, repeat->second, repeat->length);
    return true;
}

static bool extends_left(const model *source, sufdb_place a, sufdb_place b)
{
    return a.offset-- > 0 && b.offset-- > 0 &&
           shared_length(source, suffix_at(source, a), suffix_at(source, b), true) > 0;
}

START_TEST(maximal_pairs_equal_brute_force)
{
    seed_random(_i);
    model source =
        random_spelt_model(_i < 3 ? LETTERS_TWO : LETTERS_ANY, _i < 3 ? 1500 : BYTES, SPELL_AS_RNA);
    model_index(&source, _i % 4 == 0 ? ONE_TREE : ANY_SEGMENTS);
    const uint32_t min_length = _i < 3 ? 1 : random_between(1, one_in(4) ? 40 : 4);
    const uint32_t limit = _i < 3 || one_in(3) ? random_between(1, 50) : 0;
    transcript got = {0};
    transcript wanted = {0};
    size_t rows = 0;
    sufdb_place a;
    EACH_PLACE (&source, a) {
        for (sufdb_place b = a; (limit == 0 || rows < limit) && next_place(&source, &b, false);) {
            const size_t length =
                shared_length(&source, suffix_at(&source, a), suffix_at(&source, b), true);
            if (length >= min_length && !extends_left(&source, a, b)) {
                rows += note_repeat(&wanted, &(sufdb_repeat){a, b, length});
            }
        }
    }
    REQUIRE_OK(sufdb_repeats(source.index, min_length, limit, note_repeat, &got, &error));
    REQUIRE_SAME(&got, &wanted);
    model_free(&source);
}
END_TEST

static bool starts_earlier(const model *source, sufdb_place place, size_t length)
{
    sufdb_place earlier;
    EACH_PLACE (source, earlier) {
        if (shared_length(source, suffix_at(source, earlier),
                          slice(suffix_at(source, place), 0, length), true) == length) {
            return memcmp(&earlier, &place, sizeof place) != 0;
        }
    }
    return false;
}

static void note_trimmed(transcript *rows, const model *source, sufdb_place place, size_t end)
{
    const sufdb_bytes text = model_text(source, place.document);
    while (!model_is_boundary(source, text, place.offset)) {
        place.offset++;
    }
    while (!model_is_boundary(source, text, end)) {
        end--;
    }
    if (place.offset < end) {
        note_span_at(rows, place, end - place.offset);
    }
}

START_TEST(duplicates_equal_brute_force)
{
    model source = indexed_model(_i, ONE_TREE, SPELL_AS_RNA);
    const uint32_t min_length = random_between(1, one_in(4) ? 40 : 6);
    transcript got = {0};
    transcript wanted = {0};
    for (size_t document = 0; document < source.documents.count; document++) {
        sufdb_place start = {document, 0};
        size_t end = 0;
        for (size_t at = 0; at < model_text(&source, document).length; at++) {
            if (starts_earlier(&source, (sufdb_place){document, at}, min_length)) {
                if (at > end) {
                    note_trimmed(&wanted, &source, start, end);
                    start.offset = at;
                }
                end = at + min_length;
            }
        }
        note_trimmed(&wanted, &source, start, end);
    }
    REQUIRE_OK(sufdb_duplicates(source.index, min_length, note_span, &got, &error));
    REQUIRE_SAME(&got, &wanted);
    model_free(&source);
}
END_TEST

static bool is_palindrome(const model *source, sufdb_bytes text, size_t start, size_t end,
                          bool complements)
{
    while (start < end) {
        size_t first = start + 1;
        size_t last = end - 1;
        while (!model_is_boundary(source, text, first)) {
            first++;
        }
        while (!model_is_boundary(source, text, last)) {
            last--;
        }
        const uint8_t paired = model_complement(text.data[last]);
        const sufdb_bytes mirror =
            complements ? (sufdb_bytes){&paired, 1} : slice(text, last, end - last);
        if (mirror.length != first - start ||
            shared_length(source, slice(text, start, first - start), mirror, true) <
                mirror.length) {
            return false;
        }
        start = first;
        end = last;
    }
    return true;
}

static bool is_maximal_palindrome(const model *source, sufdb_place place, size_t length,
                                  bool complements)
{
    const sufdb_bytes text = model_text(source, place.document);
    if (!is_whole(source, text, place.offset, length) ||
        !is_palindrome(source, text, place.offset, place.offset + length, complements)) {
        return false;
    }
    size_t more = 1; /* the width of the character after it */
    while (place.offset + length + more < text.length &&
           !model_is_boundary(source, text, place.offset + length + more)) {
        more++;
    }
    return more > place.offset || !is_whole(source, text, place.offset - more, length + 2 * more) ||
           !is_palindrome(source, text, place.offset - more, place.offset + length + more,
                          complements);
}

START_TEST(palindromes_equal_brute_force)
{
    model source = indexed_model(_i, ANY_SEGMENTS, SPELL_ANYHOW);
    const sufdb_palindrome_options options = {.min_length = random_below(5),
                                              .reverse_complement =
                                                  source.letters == LETTERS_DNA && one_in(2),
                                              .limit = one_in(3) ? random_between(1, 9) : 0};
    transcript got = {0};
    transcript wanted = {0};
    size_t shortest = max_size(options.min_length, 1);
    sufdb_place place;
    EACH_PLACE (&source, place) {
        for (size_t length = shortest; length <= suffix_at(&source, place).length; length++) {
            if (is_maximal_palindrome(&source, place, length, options.reverse_complement)) {
                if (options.min_length == 0 && length > shortest) {
                    shortest = length;
                    wanted.count = 0;
                }
                note_span_at(&wanted, place, length);
            }
        }
    }
    keep_first_rows(&wanted, options.limit);
    REQUIRE_OK(sufdb_palindromes(source.index, &options, note_span, &got, &error));
    REQUIRE_SAME(&got, &wanted);
    model_free(&source);
}
END_TEST

/* There are enough of them to be cut down on the way. */
START_TEST(a_limit_gives_the_first_palindromes)
{
    seed_random(_i);
    model source = {.letters = _i == 0 ? LETTERS_ONE : LETTERS_TWO, .format = SUFDB_FORMAT_TEXT};
    const byte_vector text = random_text(&source, 20000);
    REQUIRE(vector_push(&source.documents, text));
    model_index(&source, ONE_TREE);
    sufdb_palindrome_options options = {.min_length = random_between(1, 3)};
    transcript got = {0};
    transcript wanted = {0};
    REQUIRE_OK(sufdb_palindromes(source.index, &options, note_span, &wanted, &error));
    options.limit = random_between(1, 3000);
    keep_first_rows(&wanted, options.limit);
    REQUIRE_OK(sufdb_palindromes(source.index, &options, note_span, &got, &error));
    REQUIRE_SAME(&got, &wanted);
    model_free(&source);
}
END_TEST

static bool mark_centre(void *context, const sufdb_span *span)
{
    uint32_t *lengths = context;
    if (span->place.document == 0) {
        lengths[2 * span->place.offset + span->text.length] = (uint32_t)span->text.length;
    }
    return true;
}

/* Around a centre, a palindrome reaches as far as the text agrees with its own reverse. */
START_TEST(palindromes_equal_extensions_into_the_reverse)
{
    seed_random(_i);
    model source = {.letters = _i % 2 == 0 ? LETTERS_TWO : LETTERS_FEW,
                    .format = SUFDB_FORMAT_TEXT};
    const size_t length = 6000;
    const byte_vector text = random_text(&source, length);
    byte_vector reversed = {0};
    for (size_t i = length; i-- > 0;) {
        REQUIRE(vector_push(&reversed, text.items[i]));
    }
    REQUIRE(vector_push(&source.documents, text) && vector_push(&source.documents, reversed));
    model_index(&source, ONE_TREE);
    u32_vector lengths = {0};
    REQUIRE(vector_init(&lengths, 2 * length));
    REQUIRE_OK(sufdb_palindromes(source.index, &(sufdb_palindrome_options){.min_length = 1},
                                 mark_centre, lengths.items, &error));
    for (size_t centre = 0; centre < 2 * length; centre++) {
        uint64_t radius = 0;
        REQUIRE_OK(sufdb_lce(source.index, (sufdb_place){0, (centre + 1) / 2},
                             (sufdb_place){1, length - centre / 2}, &radius, &error));
        REQUIRE(lengths.items[centre] == 2 * radius + centre % 2);
    }
    vector_free(&lengths);
    model_free(&source);
}
END_TEST

START_TEST(textbook_repeats_are_found)
{
    static const char *const cases[][2] = {{"banana", "0 1 3\n0 3 3\n"},
                                           {"hello|hello", "0 0 5\n1 0 5\n"},
                                           {"xДа|yДб", "0 1 2\n1 1 2\n"},
                                           {"ACGACGT|NNNNNNNN", "0 0 3\n0 3 3\n"},
                                           {"abc", ""}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        model source = model_of(cases[i][0]);
        transcript got = {0};
        REQUIRE_OK(sufdb_longest_repeat(source.index, note_span, &got, &error));
        REQUIRE_ROWS(&got, cases[i][1]);
        model_free(&source);
    }
    model source = model_of("att|tag|gat");
    transcript got = {0};
    REQUIRE_OK(sufdb_longest_shared(source.index, 0, note_span, &got, &error));
    REQUIRE_ROWS(&got, "0 0 1\n0 1 1\n0 2 1\n1 0 1\n1 1 1\n2 1 1\n2 2 1\n");
    model_free(&source);
}
END_TEST

static bool count_repeat(void *count, const sufdb_repeat *repeat)
{
    *(uint64_t *)count += repeat->first.offset == 0;
    return true;
}

/* As deep as it is long: anything recursive overflows its stack, and anything quadratic
 * times out. */
START_TEST(a_long_run_of_one_byte_is_no_obstacle)
{
    seed_random(_i);
    const size_t length = 300000;
    model source = {.letters = LETTERS_ONE, .format = SUFDB_FORMAT_TEXT};
    const byte_vector text = random_text(&source, length);
    byte_vector query = random_text(&source, 2 * length);
    const sufdb_bytes queries[] = {view_of(&query)};
    REQUIRE(vector_push(&source.documents, text));
    model_index(&source, ONE_TREE);
    transcript got = {0};
    uint64_t pairs = 0;
    REQUIRE_OK(sufdb_longest_repeat(source.index, note_span, &got, &error));
    REQUIRE_OK(sufdb_longest_common(source.index, queries, 1, note_span, &got, &error));
    REQUIRE_OK(sufdb_palindromes(source.index, NULL, note_span, &got, &error));
    REQUIRE_OK(sufdb_duplicates(source.index, 10, note_span, &got, &error));
    REQUIRE_ROWS(&got, "0 0 299999\n0 1 299999\n0 0 300000\n0 0 300000\n0 1 299999\n");
    REQUIRE_OK(sufdb_repeats(source.index, 1, 0, count_repeat, &pairs, &error));
    REQUIRE(pairs == length - 1);
    vector_free(&query);
    model_free(&source);
}
END_TEST

SUITE(repeat_suite)
{
    Suite *suite = suite_create("repeat");
    TCase *tests = add_case(suite, "repeat");
    tcase_add_loop_test(tests, the_longest_repeat_equals_brute_force, 0, 90);
    tcase_add_loop_test(tests, the_longest_shared_string_equals_brute_force, 0, 90);
    tcase_add_loop_test(tests, any_number_of_longest_strings_is_listed, 0, 16);
    tcase_add_loop_test(tests, the_longest_common_string_equals_brute_force, 0, 90);
    tcase_add_loop_test(tests, maximal_pairs_equal_brute_force, 0, 60);
    tcase_add_loop_test(tests, duplicates_equal_brute_force, 0, 60);
    tcase_add_loop_test(tests, palindromes_equal_brute_force, 0, 60);
    tcase_add_loop_test(tests, a_limit_gives_the_first_palindromes, 0, 6);
    tcase_add_loop_test(tests, palindromes_equal_extensions_into_the_reverse, 0, 6);
    tcase_add_test(tests, textbook_repeats_are_found);
    tcase_add_loop_test(tests, a_long_run_of_one_byte_is_no_obstacle, 0, 2);
    return suite;
}
