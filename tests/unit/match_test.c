/* Maximal matches and overlap, against extending from every pair of places. */
#include "model.h"
#include "query/match/screen.h"

#define QUERIES 3

static size_t count_in(const model *source, sufdb_bytes text, sufdb_bytes string)
{
    size_t count = 0;
    for (size_t at = 0; at < text.length; at++) {
        count += shared_length(source, slice(text, at, SIZE_MAX), string, true) == string.length;
    }
    return count;
}

static bool is_unique(const model *source, sufdb_bytes strand, sufdb_bytes string)
{
    size_t count = 0;
    for (size_t i = 0; i < source->documents.count; i++) {
        count += count_in(source, model_text(source, i), string);
    }
    return count == 1 && count_in(source, strand, string) == 1;
}

static bool note_match(void *rows, const sufdb_match *match)
{
    note(rows, "%zu %c %" PRIu64 " ", match->query, match->reverse ? '-' : '+',
         match->query_offset);
    note_span_at(rows, match->place, match->length);
    return true;
}

static int compare_matches(const void *a, const void *b)
{
    const sufdb_match *left = a;
    const sufdb_match *right = b;
    const uint64_t keys[2][4] = {
        {left->query_offset, left->place.document, left->place.offset, left->length},
        {right->query_offset, right->place.document, right->place.offset, right->length}};
    size_t i = 0;
    while (i < 3 && keys[0][i] == keys[1][i]) {
        i++;
    }
    return order_of(keys[0][i], keys[1][i]);
}

static void brute_matches(const model *source, const sufdb_match_options *options,
                          sufdb_match model_match, sufdb_bytes strand, transcript *rows)
{
    VECTOR(sufdb_match) matches = {0};
    for (size_t at = 0; at < strand.length; at++) {
        sufdb_place place;
        EACH_PLACE (source, place) {
            const sufdb_bytes text = suffix_at(source, place);
            if (at > 0 && place.offset > 0 &&
                shared_length(source, slice(strand, at - 1, 1), (sufdb_bytes){text.data - 1, 1},
                              true) > 0) {
                continue;
            }
            sufdb_match match = model_match;
            match.place = place;
            match.length = shared_length(source, slice(strand, at, SIZE_MAX), text, true);
            match.query_offset = match.reverse ? strand.length - at - match.length : at;
            if (match.length >= options->min_length &&
                (!options->unique || is_unique(source, strand, slice(text, 0, match.length)))) {
                REQUIRE(vector_push(&matches, match));
            }
        }
    }
    vector_sort(&matches, compare_matches);
    for (size_t i = 0; i < matches.count; i++) {
        (void)note_match(rows, &matches.items[i]);
    }
    vector_free(&matches);
}

/* The first rounds have a query long enough to be cut into pieces. */
static void make_queries(const model *source, bool is_long, byte_vector *owned,
                         sufdb_bytes *queries)
{
    for (size_t i = 0; i < QUERIES; i++) {
        owned[i] = random_text(source, one_in(6) ? 0 : random_below(300));
        while (is_long && i == 1 && owned[i].count < 70000) {
            byte_vector more = random_text(source, 200);
            append(&owned[i], view_of(&more));
            vector_free(&more);
        }
        respell_randomly(source, &owned[i]);
        queries[i] = view_of(&owned[i]);
    }
}

static void free_queries(byte_vector *owned)
{
    for (size_t i = 0; i < QUERIES; i++) {
        vector_free(&owned[i]);
    }
}

START_TEST(matches_equal_brute_force)
{
    seed_random(_i);
    model source = random_spelt_model(_i % 2 == 0 ? LETTERS_DNA : LETTERS_ANY, _i < 2 ? 60 : 300,
                                      SPELL_BY_SEGMENT);
    model_index(&source, ANY_SEGMENTS);
    sufdb_match_options options = {.min_length =
                                       _i < 2 ? 14 : random_between(2, one_in(3) ? 60 : 12),
                                   .both_strands = source.letters == LETTERS_DNA && !one_in(3),
                                   .unique = _i >= 2 && one_in(3)};
    byte_vector owned[QUERIES];
    sufdb_bytes queries[QUERIES];
    make_queries(&source, _i < 2, owned, queries);
    transcript brute = {0};
    for (size_t i = 0; i < QUERIES; i++) {
        byte_vector reversed = reverse_complement(queries[i]);
        brute_matches(&source, &options, (sufdb_match){.query = i}, queries[i], &brute);
        if (options.both_strands) {
            brute_matches(&source, &options, (sufdb_match){.query = i, .reverse = true},
                          view_of(&reversed), &brute);
        }
        vector_free(&reversed);
    }
    for (int walks = 0; walks < 2; walks++) {
        transcript got = {0};
        transcript wanted = {0};
        append(&wanted, view_of(&brute));
        options.by_walking = walks;
        options.limit = one_in(4) ? random_between(1, 30) : 0;
        keep_first_rows(&wanted, options.limit);
        REQUIRE_OK(
            sufdb_find_matches(source.index, queries, QUERIES, &options, note_match, &got, &error));
        REQUIRE_SAME(&got, &wanted);
    }
    free_queries(owned);
    vector_free(&brute);
    model_free(&source);
}
END_TEST

/* Short matches are so many that each task cuts its own down, and the query has several slices. */
START_TEST(a_limit_gives_the_first_matches)
{
    seed_random(_i);
    model source = random_model(LETTERS_DNA, 400);
    const byte_vector text = random_text(&source, 300);
    REQUIRE(vector_push(&source.documents, text));
    model_index(&source, ANY_SEGMENTS);
    byte_vector owned[QUERIES];
    sufdb_bytes queries[QUERIES];
    make_queries(&source, true, owned, queries);
    sufdb_match_options options = {.min_length = 7, .both_strands = true};
    transcript all = {0};
    REQUIRE_OK(
        sufdb_find_matches(source.index, queries, QUERIES, &options, note_match, &all, &error));
    for (options.limit = random_between(1, 9); options.limit < all.count; options.limit *= 9) {
        transcript got = {0};
        transcript wanted = {0};
        append(&wanted, view_of(&all));
        keep_first_rows(&wanted, options.limit);
        REQUIRE_OK(
            sufdb_find_matches(source.index, queries, QUERIES, &options, note_match, &got, &error));
        REQUIRE_SAME(&got, &wanted);
    }
    free_queries(owned);
    vector_free(&all);
    model_free(&source);
}
END_TEST

typedef struct {
    const model *source;
    const sufdb_bytes *queries;
    const sufdb_match_options *options;
    const screen_verdict *verdicts;
    size_t visited;
} overlap_check;

/* The longest match, and its first place. */
static size_t longest_at(const model *source, sufdb_bytes string, sufdb_place *first)
{
    size_t longest = 0;
    sufdb_place place;
    EACH_PLACE (source, place) {
        const size_t length = shared_length(source, string, suffix_at(source, place), true);
        *first = length > longest ? place : *first;
        longest = max_size(longest, length);
    }
    return longest;
}

static void check_passages(const overlap_check *check, const sufdb_overlap *overlap)
{
    const sufdb_bytes query = check->queries[overlap->query];
    size_t covered = 0;
    size_t reach = 0;
    for (size_t i = 0; i < overlap->passage_count; i++) {
        const sufdb_passage *passage = &overlap->passages[i];
        const size_t end = passage->query_offset + passage->source.text.length;
        sufdb_place first = {0};
        const sufdb_bytes own = slice(query, passage->query_offset, passage->source.text.length);
        byte_vector reversed = reverse_complement(own);
        REQUIRE(shared_length(check->source, passage->source.text,
                              sufdb_passage_is_reverse(overlap, i) ? view_of(&reversed) : own,
                              true) == passage->source.text.length);
        vector_free(&reversed);
        REQUIRE(longest_at(check->source, passage->source.text, &first) ==
                passage->source.text.length);
        REQUIRE(memcmp(&first, &passage->source.place, sizeof first) == 0);
        REQUIRE(model_is_boundary(check->source, query, passage->query_offset) &&
                model_is_boundary(check->source, query, end));
        covered += end - max_size(reach, passage->query_offset);
        reach = end;
    }
    const bool may_be_trimmed =
        check->source->format == SUFDB_FORMAT_TEXT && check->source->letters > LETTERS_FEW;
    REQUIRE(may_be_trimmed ? covered <= overlap->covered : covered == overlap->covered);
}

/* The length of the longest match from `at` that counts, or 0. Raises `*longest`. */
static size_t counted_length(const overlap_check *check, sufdb_bytes strand, size_t at,
                             size_t *longest)
{
    const sufdb_bytes rest = slice(strand, at, SIZE_MAX);
    sufdb_place unused = {0};
    const size_t length = longest_at(check->source, rest, &unused);
    *longest = max_size(*longest, length);
    if (length >= check->options->min_length ||
        (check->options->whole && length == strand.length)) {
        return length;
    }
    size_t whole = 0;
    for (size_t i = 0; check->options->whole && i < check->source->documents.count; i++) {
        const sufdb_bytes document = model_text(check->source, i);
        if (shared_length(check->source, rest, document, true) == document.length) {
            whole = max_size(whole, document.length);
        }
    }
    return whole;
}

static bool check_overlap(void *context, const sufdb_overlap *overlap)
{
    overlap_check *check = context;
    const sufdb_bytes query = check->queries[overlap->query];
    byte_vector reversed = reverse_complement(query);
    byte_vector is_covered = {0};
    REQUIRE(vector_init(&is_covered, query.length + 1));
    size_t longest = 0;
    for (size_t at = 0; at < query.length; at++) {
        memset(is_covered.items + at, 1, counted_length(check, query, at, &longest));
        const size_t length = check->options->both_strands
                                  ? counted_length(check, view_of(&reversed), at, &longest)
                                  : 0;
        memset(is_covered.items + query.length - at - length, 1, length);
    }
    size_t covered = 0;
    for (size_t at = 0; at < query.length; at++) {
        covered += is_covered.items[at];
    }
    REQUIRE(overlap->query == check->visited++ && overlap->covered == covered &&
            overlap->longest == longest);
    const bool is_short = query.length > 0 && query.length < check->options->min_length;
    REQUIRE(check->verdicts[overlap->query] == (covered > 0 ? VERDICT_LEAKED
                                                : is_short  ? VERDICT_TOO_SHORT
                                                            : VERDICT_CLEAN));
    check_passages(check, overlap);
    vector_free(&reversed);
    vector_free(&is_covered);
    return true;
}

static void check_overlap_and_screen(const model *source, const sufdb_bytes *queries,
                                     const sufdb_match_options *options)
{
    overlap_screen screen;
    screen_verdict verdicts[QUERIES];
    REQUIRE_OK(screen_open(&screen, source->index, options, 0, &error));
    REQUIRE_OK(screen_queries(&screen, queries, QUERIES, verdicts, &error));
    screen_close(&screen);
    overlap_check check = {source, queries, options, verdicts, 0};
    REQUIRE_OK(sufdb_find_overlap(source->index, queries, QUERIES, options, check_overlap, &check,
                                  &error));
    REQUIRE(check.visited == QUERIES);
}

START_TEST(overlap_equals_brute_force)
{
    seed_random(_i);
    model source = random_spelt_model(_i < 2        ? LETTERS_FEW
                                      : _i % 3 == 0 ? LETTERS_DNA
                                                    : LETTERS_ANY,
                                      _i < 2 ? 60 : 300, SPELL_BY_SEGMENT);
    model_index(&source, ANY_SEGMENTS);
    const sufdb_match_options options = {.min_length = random_between(1, one_in(2) ? 30 : 90),
                                         .both_strands =
                                             source.letters == LETTERS_DNA && !one_in(3),
                                         .with_passages = true,
                                         .by_walking = _i % 4 == 1,
                                         .whole = one_in(2)};
    byte_vector owned[QUERIES];
    sufdb_bytes queries[QUERIES];
    make_queries(&source, _i < 2, owned, queries);
    if (_i >= 2) { /* one that may be in the index whole, and on either strand */
        vector_free(&owned[0]);
        owned[0] = random_pattern(&source, 40);
        byte_vector reversed = reverse_complement(view_of(&owned[0]));
        if (options.both_strands && one_in(2)) {
            memcpy(owned[0].items, reversed.items, reversed.count);
        }
        vector_free(&reversed);
        queries[0] = view_of(&owned[0]);
    }
    check_overlap_and_screen(&source, queries, &options);
    uint64_t counted = 0;
    uint64_t wanted = 0;
    REQUIRE_OK(sufdb_count_short_documents(source.index, options.min_length, &counted, &error));
    for (size_t i = 0; i < source.documents.count; i++) {
        const size_t length = model_text(&source, i).length;
        wanted += length > 0 && length < options.min_length;
    }
    REQUIRE(counted == wanted);
    free_queries(owned);
    model_free(&source);
}
END_TEST

/* A match of just the minimum length holds a seed at every offset, and one byte less is clean. */
START_TEST(the_screen_misses_no_offset)
{
    seed_random(_i);
    model source = {.letters = LETTERS_ALL_BYTES, .format = SUFDB_FORMAT_RAW};
    byte_vector text = {0};
    for (uint8_t byte = 1; byte <= 120; byte++) {
        REQUIRE(vector_push(&text, byte));
    }
    REQUIRE(vector_push(&source.documents, text));
    model_index(&source, ONE_TREE);
    const sufdb_match_options options = {.min_length = random_between(2, 100)};
    overlap_screen screen;
    REQUIRE_OK(screen_open(&screen, source.index, &options, 0, &error));
    for (size_t at = 0; at < 4 * options.min_length; at++) {
        uint8_t bytes[320] = {0};
        const size_t length = options.min_length - at % 2;
        memcpy(bytes + at / 2, text.items + 7, length);
        const sufdb_bytes query = {bytes, at / 2 + options.min_length + random_below(3)};
        screen_verdict verdict = VERDICT_TOO_SHORT;
        REQUIRE_OK(screen_queries(&screen, &query, 1, &verdict, &error));
        REQUIRE(verdict == (at % 2 == 0 ? VERDICT_LEAKED : VERDICT_CLEAN));
    }
    screen_close(&screen);
    model_free(&source);
}
END_TEST

/* A few runs of the unit, which start and end anywhere in it, with a stray letter between some. */
static byte_vector runs_of(const model *source, sufdb_bytes unit, size_t longest)
{
    byte_vector text = {0};
    for (size_t runs = random_between(1, 3); runs > 0; runs--) {
        for (size_t at = random_below(unit.length), end = at + random_below(longest); at <= end;
             at++) {
            REQUIRE(vector_push(&text, unit.data[at % unit.length]));
        }
        byte_vector stray = random_text(source, random_below(2));
        append(&text, view_of(&stray));
        vector_free(&stray);
    }
    return text;
}

/* Turns the match lengths of the next place of a text, one for each offset of the query, into those
 * of the place that has this letter. */
static void prepend_letter(u32_vector *lengths, sufdb_bytes query, uint8_t letter)
{
    for (size_t at = 0; at < query.length; at++) {
        lengths->items[at] = query.data[at] == letter ? lengths->items[at + 1] + 1 : 0;
    }
}

/* The matching statistics of a query, by dynamic programming. */
static u32_vector longest_from_each_offset(const model *source, sufdb_bytes query)
{
    u32_vector longest = {0};
    REQUIRE(vector_init(&longest, query.length));
    for (size_t i = 0; i < source->documents.count; i++) {
        const sufdb_bytes text = model_text(source, i);
        u32_vector lengths = {0};
        REQUIRE(vector_init(&lengths, query.length + 1));
        for (size_t offset = text.length; offset-- > 0;) {
            prepend_letter(&lengths, query, text.data[offset]);
            for (size_t at = 0; at < query.length; at++) {
                longest.items[at] = max_u32(longest.items[at], lengths.items[at]);
            }
        }
        vector_free(&lengths);
    }
    return longest;
}

static bool is_whole(const model *source, sufdb_bytes text, size_t offset, size_t length)
{
    return model_is_boundary(source, text, offset) &&
           model_is_boundary(source, text, offset + length);
}

static void note_common_places(transcript *rows, const model *source, sufdb_bytes query,
                               size_t length)
{
    sufdb_place place;
    EACH_PLACE (source, place) {
        const sufdb_bytes string = slice(suffix_at(source, place), 0, length);
        bool is_common = false;
        if (string.length < length ||
            !is_whole(source, model_text(source, place.document), place.offset, length)) {
            continue;
        }
        for (size_t at = 0; at + length <= query.length && !is_common; at++) {
            is_common = query.data[at] == string.data[0] &&
                        memcmp(query.data + at, string.data, length) == 0 &&
                        is_whole(source, query, at, length);
        }
        if (is_common) {
            note_span_at(rows, place, length);
        }
    }
}

static bool note_overlap(void *rows, const sufdb_overlap *overlap)
{
    note(rows, "%" PRIu64 " %" PRIu64 "\n", overlap->covered, overlap->longest);
    for (size_t i = 0; i < overlap->passage_count; i++) {
        note(rows, "%" PRIu64 " ", overlap->passages[i].query_offset);
        (void)note_span(rows, &overlap->passages[i].source);
    }
    return true;
}

static transcript overlap_rows(const model *source, sufdb_bytes query, sufdb_match_options options)
{
    transcript rows = {0};
    REQUIRE_OK(sufdb_find_overlap(source->index, &query, 1, &options, note_overlap, &rows, &error));
    return rows;
}

/* Here the matches are deep, the lookups gallop, and cycles are skipped. */
START_TEST(runs_in_overlap_and_common_equal_brute_force)
{
    static const letter_set kinds[] = {LETTERS_TWO, LETTERS_UNICODE, LETTERS_FEW};
    seed_random(_i);
    model source = random_model(kinds[(size_t)_i % COUNT_OF(kinds)], 20);
    byte_vector unit = random_text(&source, random_between(1, one_in(4) ? 90 : 6));
    for (size_t count = random_between(1, 3); count > 0; count--) {
        const byte_vector text = runs_of(&source, view_of(&unit), one_in(4) ? 10 : 200);
        REQUIRE(vector_push(&source.documents, text));
    }
    model_index(&source, _i % 4 == 0 ? ONE_TREE : ANY_SEGMENTS);
    byte_vector owned = runs_of(&source, view_of(&unit), 500);
    const sufdb_bytes query = view_of(&owned);
    sufdb_match_options options = {.min_length = random_between(1, one_in(2) ? 10 : 150)};

    u32_vector statistics = longest_from_each_offset(&source, query);
    size_t longest = 0;
    size_t covered = 0;
    for (size_t at = 0, reach = 0; at < query.length; at++) {
        longest = max_size(longest, statistics.items[at]);
        reach = statistics.items[at] >= options.min_length ? at + statistics.items[at] : reach;
        covered += at < reach;
    }
    transcript got = overlap_rows(&source, query, options);
    transcript wanted = {0};
    note(&wanted, "%zu %zu\n", covered, longest);
    REQUIRE_SAME(&got, &wanted);

    options.with_passages = true;
    got = overlap_rows(&source, query, options);
    options.by_walking = true;
    wanted = overlap_rows(&source, query, options);
    REQUIRE_SAME(&got, &wanted);

    got = wanted = (transcript){0};
    for (size_t length = longest; length > 0 && wanted.count == 0; length--) {
        note_common_places(&wanted, &source, query, length);
    }
    options = (sufdb_match_options){.limit = one_in(2) ? random_between(1, 4) : 0};
    keep_first_rows(&wanted, options.limit);
    REQUIRE_OK(sufdb_find_common(source.index, &query, 1, &options, note_span, &got, &error));
    REQUIRE_SAME(&got, &wanted);
    vector_free(&statistics);
    vector_free(&owned);
    vector_free(&unit);
    model_free(&source);
}
END_TEST

START_TEST(common_on_both_strands_is_common_with_both_as_queries)
{
    seed_random(_i);
    model source = random_spelt_model(LETTERS_DNA, 200, SPELL_BY_SEGMENT);
    model_index(&source, ANY_SEGMENTS);
    byte_vector piece = random_text(&source, 60);
    byte_vector reversed = reverse_complement(view_of(&piece));
    const sufdb_bytes strands[] = {view_of(&reversed), view_of(&piece)};
    transcript got = {0};
    transcript wanted = {0};
    REQUIRE_OK(sufdb_find_common(source.index, strands, 1,
                                 &(sufdb_match_options){.both_strands = true}, note_span, &got,
                                 &error));
    REQUIRE_OK(sufdb_longest_common(source.index, strands, 2, note_span, &wanted, &error));
    REQUIRE_SAME(&got, &wanted);
    vector_free(&piece);
    vector_free(&reversed);
    model_free(&source);
}
END_TEST

static bool count_match(void *count, const sufdb_match *match)
{
    *(uint64_t *)count += match->query_offset == 0 || match->place.offset == 0;
    return true;
}

/* Every seed occurs everywhere, so trying each occurrence would time out. */
START_TEST(a_run_against_a_run_is_not_quadratic)
{
    seed_random(1);
    model source = {.letters = LETTERS_ONE, .format = SUFDB_FORMAT_TEXT};
    const byte_vector text = random_text(&source, 200000);
    byte_vector query = random_text(&source, 300000);
    const sufdb_bytes queries[] = {view_of(&query)};
    REQUIRE(vector_push(&source.documents, text));
    model_index(&source, ONE_TREE);
    uint64_t count = 0;
    transcript got = {0};
    REQUIRE_OK(sufdb_find_matches(source.index, queries, 1, NULL, count_match, &count, &error));
    REQUIRE(count == 200000 + 300000 - 2 * 20 + 1);
    REQUIRE_OK(sufdb_find_matches(source.index, queries, 1, &(sufdb_match_options){.limit = 2},
                                  note_match, &got, &error));
    REQUIRE_ROWS(&got, "0 + 0 0 0 200000\n0 + 0 0 1 199999\n");
    got = (transcript){0};
    REQUIRE_OK(sufdb_find_overlap(source.index, queries, 1, NULL, note_overlap, &got, &error));
    REQUIRE_ROWS(&got, "300000 200000\n");
    vector_free(&query);
    model_free(&source);
}
END_TEST

SUITE(match_suite)
{
    Suite *suite = suite_create("match");
    TCase *tests = add_case(suite, "match");
    tcase_add_loop_test(tests, matches_equal_brute_force, 0, 100);
    tcase_add_loop_test(tests, a_limit_gives_the_first_matches, 0, 3);
    tcase_add_loop_test(tests, overlap_equals_brute_force, 0, 140);
    tcase_add_loop_test(tests, the_screen_misses_no_offset, 0, 10);
    tcase_add_loop_test(tests, runs_in_overlap_and_common_equal_brute_force, 0, 90);
    tcase_add_loop_test(tests, common_on_both_strands_is_common_with_both_as_queries, 0, 10);
    tcase_add_test(tests, a_run_against_a_run_is_not_quadratic);
    return suite;
}
