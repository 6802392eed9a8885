/* Mismatches, edits and exact places against the plain matrix, by every plan; alignments; and many
 * patterns at once. */
#include "pattern_oracle.h"
#include "query/pattern/finder.h"
#include "tree/leaves.h"

#define PATTERNS 6
#define PLANS 4

typedef struct {
    model source;
    sufdb_search search;
    byte_vector owned[PATTERNS];
    sufdb_bytes patterns[PATTERNS];
    hit_list wanted[PATTERNS];
} trial;

/* A piece of a document, with about as many differences as the search allows. */
static byte_vector edited_pattern(const model *source, const sufdb_search *search, size_t shortest,
                                  size_t length)
{
    sufdb_bytes piece = {0};
    for (int tries = 0; tries < 8 && piece.length < length; tries++) {
        const sufdb_bytes text = model_text(source, random_below(source->documents.count));
        piece = text.length > piece.length ? text : piece;
    }
    byte_vector pattern = {0};
    byte_vector others = random_text(source, length + 1);
    if (piece.length > 0) {
        const size_t spare = piece.length - min_size(piece.length, length);
        append(&pattern, slice(piece, one_in(4) ? spare : random_below(spare), length));
    }
    for (uint32_t edits = random_below(search->edits + search->mismatches + 3);
         edits > 0 && pattern.count > 0; edits--) {
        const size_t at = random_below(pattern.count);
        const uint32_t kind = search->edits > 0 ? random_below(3) : 0;
        if (kind == 1) {
            memmove(pattern.items + at, pattern.items + at + 1, --pattern.count - at);
            continue;
        }
        if (kind == 2) {
            REQUIRE(vector_push(&pattern, 0));
            memmove(pattern.items + at + 1, pattern.items + at, pattern.count - 1 - at);
        }
        pattern.items[at] = others.items[random_below(others.count)];
    }
    append(&pattern, slice(view_of(&others), 0, shortest - min_size(shortest, pattern.count)));
    respell_randomly(source, &pattern);
    for (size_t at = random_below(pattern.count); search->iupac && at < pattern.count && !one_in(4);
         at++) {
        pattern.items[at] = (uint8_t) "NNNRY"[random_below(5)];
    }
    vector_free(&others);
    return pattern;
}

static void trial_start(trial *test, size_t bytes, size_t longest, uint32_t allowed, bool has_gaps)
{
    const bool is_dna = one_in(2);
    test->source = random_spelt_model(is_dna ? LETTERS_DNA : LETTERS_ANY, bytes, SPELL_ANYHOW);
    model_index(&test->source, ANY_SEGMENTS);
    const uint32_t shortest = has_gaps ? 2 * allowed : random_between(1, 8);
    test->search = (sufdb_search){.ignore_case = test->source.letters <= LETTERS_FEW && one_in(2),
                                  .both_strands = is_dna && one_in(2),
                                  .iupac = is_dna && one_in(3),
                                  .mismatches = has_gaps ? 0 : allowed,
                                  .edits = has_gaps ? allowed : 0};
    size_t common = SIZE_MAX;
    for (size_t i = 0; i < PATTERNS; i++) {
        test->owned[i] = edited_pattern(&test->source, &test->search, shortest,
                                        shortest + random_below(longest));
        test->patterns[i] = view_of(&test->owned[i]);
        common = min_size(common, test->owned[i].count);
    }
    if (one_in(2)) {
        test->search.exact_from_end = one_in(2);
        test->search.exact_start = random_below(common);
        test->search.exact_end =
            (uint32_t)min_size(test->search.exact_start + random_between(1, 8), common);
    }
    for (size_t i = 0; i < PATTERNS; i++) {
        test->wanted[i] = brute_hits(&test->source, &test->search, test->patterns[i]);
    }
}

static void trial_free(trial *test)
{
    for (size_t i = 0; i < PATTERNS; i++) {
        vector_free(&test->owned[i]);
        vector_free(&test->wanted[i]);
    }
    model_free(&test->source);
}

static int compare_hits(const void *a, const void *b)
{
    const sufdb_hit *left = a;
    const sufdb_hit *right = b;
    int order = order_of(left->place.document, right->place.document);
    order = order != 0 ? order : order_of(left->place.offset, right->place.offset);
    return order != 0 ? order : order_of(left->reverse, right->reverse);
}

static void require_hits(const hit_list *got, const hit_list *wanted)
{
    REQUIRE(got->count == wanted->count);
    for (size_t i = 0; i < got->count; i++) {
        const sufdb_hit *own = &got->items[i];
        const sufdb_hit *other = &wanted->items[i];
        REQUIRE(compare_hits(own, other) == 0 && own->length == other->length &&
                own->mismatches == other->mismatches);
    }
}

static hit_list hits_of(const sufdb_index *index, const pattern_matches *matches)
{
    hit_list hits = {0};
    for (size_t i = 0; i < matches->loci.count; i++) {
        const pattern_locus *locus = &matches->loci.items[i];
        for (uint32_t rank = locus->at.first; rank < locus->at.end; rank++) {
            sufdb_hit hit = {{0, 0}, locus->at.depth, locus->mismatches, locus->reverse};
            const uint32_t position = segment_leaf(locus_segment(index, locus), rank);
            REQUIRE(!index_place_of(index, locus->segment, position, &hit.place) ||
                    vector_push(&hits, hit));
        }
    }
    for (size_t i = 0; i < matches->hits.count; i++) {
        const pattern_hit *found = &matches->hits.items[i];
        sufdb_hit hit = {{0, 0}, found->length, found->differences, found->reverse};
        REQUIRE(index_place_of(index, found->segment, found->position, &hit.place));
        REQUIRE(vector_push(&hits, hit));
    }
    vector_sort(&hits, compare_hits);
    return hits;
}

/* With the true costs a model is so small that it would nearly always be scanned. */
static void check_plans(const trial *test)
{
    static const double lookups[] = {1, 10, 100, 3000};
    static const double candidates[] = {1, 300, 3000};
    static const double scans[] = {0, 100, 1000, 3000};
    for (int plan = 0; plan < PLANS; plan++) {
        layout_costs costs = {PICK(lookups), PICK(candidates), PICK(scans)};
        costs.scan *= costs.lookup / 100;
        pattern_finder finder = {
            .index = test->source.index, .search = &test->search, .costs = &costs};
        pattern_matches matches = {0};
        REQUIRE(finder_start(&finder, test->patterns, PATTERNS));
        for (size_t i = 0; i < PATTERNS; i++) {
            REQUIRE(finder_find(&finder, i, &matches));
            hit_list got = hits_of(test->source.index, &matches);
            require_hits(&got, &test->wanted[i]);
            vector_free(&got);
        }
        matches_free(&matches);
        finder_free(&finder);
    }
}

/* The alignment covers the pattern and the hit, has the hit's edits, and spares the exact places.
 */
static void check_alignment(const trial *test, sufdb_bytes pattern, const sufdb_hit *hit)
{
    const sufdb_search *search = &test->search;
    VECTOR(sufdb_cigar_operation) cigar = {0};
    REQUIRE(vector_init(&cigar, 2 * (size_t)hit->mismatches + 1));
    REQUIRE_OK(
        sufdb_align(test->source.index, pattern, search, hit, cigar.items, &cigar.count, &error));
    byte_vector reversed = reverse_complement(pattern);
    const uint8_t *letters = hit->reverse ? reversed.items : pattern.data;
    const sufdb_bytes text = suffix_at(&test->source, hit->place);
    size_t place = 0;
    size_t offset = 0;
    uint32_t edits = 0;
    for (size_t i = 0; i < cigar.count; i++) {
        const sufdb_cigar_kind kind = cigar.items[i].kind;
        for (uint32_t done = 0; done < cigar.items[i].length; done++) {
            const bool differs = kind != SUFDB_CIGAR_ALIGNED ||
                                 !accepts(&test->source, search, letters[place], text.data[offset]);
            REQUIRE(!differs || !is_exact_place(search, pattern.length, hit->reverse, place) ||
                    (kind == SUFDB_CIGAR_DELETED &&
                     !is_exact_place(search, pattern.length, hit->reverse, place - 1)));
            edits += differs;
            place += kind != SUFDB_CIGAR_DELETED;
            offset += kind != SUFDB_CIGAR_INSERTED;
        }
    }
    REQUIRE(place == pattern.length && offset == hit->length && edits == hit->mismatches);
    vector_free(&reversed);
    vector_free(&cigar);
}

static bool keep_hit(void *lists, size_t pattern, const sufdb_hit *hit)
{
    return vector_push(&((hit_list *)lists)[pattern], *hit);
}

static bool add_count(void *total, uint64_t document, uint64_t count)
{
    (void)document;
    *(uint64_t *)total += count;
    return true;
}

static void check_limit(const trial *test, size_t pattern)
{
    sufdb_search search = test->search;
    search.limit = random_between(1, 4);
    hit_list got = {0};
    hit_list first = test->wanted[pattern];
    first.count = min_size(first.count, search.limit);
    REQUIRE_OK(sufdb_locate_many(test->source.index, &test->patterns[pattern], 1, &search, keep_hit,
                                 &got, &error));
    require_hits(&got, &first);
    vector_free(&got);
}

static void check_calls(const trial *test)
{
    const sufdb_index *index = test->source.index;
    hit_list got[PATTERNS] = {0};
    uint64_t counts[PATTERNS];
    REQUIRE_OK(
        sufdb_locate_many(index, test->patterns, PATTERNS, &test->search, keep_hit, got, &error));
    REQUIRE_OK(sufdb_count_many(index, test->patterns, PATTERNS, &test->search, counts, &error));
    for (size_t i = 0; i < PATTERNS; i++) {
        require_hits(&got[i], &test->wanted[i]);
        check_limit(test, i);
        uint64_t in_documents = 0;
        REQUIRE_OK(sufdb_documents_with(index, test->patterns[i], &test->search, SUFDB_ANYWHERE,
                                        add_count, &in_documents, &error));
        REQUIRE(counts[i] == got[i].count && in_documents == got[i].count);
        for (size_t hit = 0; hit < got[i].count; hit += 1 + got[i].count / 16) {
            check_alignment(test, test->patterns[i], &got[i].items[hit]);
        }
        vector_free(&got[i]);
    }
}

static void check_trial(size_t bytes, size_t longest, uint32_t most, bool has_gaps)
{
    trial test;
    trial_start(&test, bytes, longest, random_between(has_gaps, most), has_gaps);
    check_plans(&test);
    check_calls(&test);
    trial_free(&test);
}

START_TEST(mismatches_equal_brute_force_by_every_plan)
{
    seed_random(_i);
    check_trial(1500, _i % 4 == 0 ? 100 : 16, _i % 3 == 0 ? 12 : 4, false);
}
END_TEST

START_TEST(edits_equal_the_plain_matrix_by_every_plan)
{
    seed_random(_i);
    check_trial(600, 20, _i % 4 == 0 ? 7 : 3, true);
}
END_TEST

START_TEST(many_seeds_lose_nothing_in_the_sieve)
{
    seed_random(_i);
    trial test;
    trial_start(&test, 300, 100, random_between(9, 16), true);
    check_plans(&test);
    trial_free(&test);
}
END_TEST

START_TEST(long_patterns_equal_the_plain_matrix)
{
    seed_random(_i);
    check_trial(600, 200, _i % 4 == 0 ? 40 : 6, true);
}
END_TEST

static byte_vector random_letters(const char *letters, size_t length)
{
    byte_vector text = {0};
    while (text.count < length) {
        REQUIRE(vector_push(&text, (uint8_t)letters[random_below(strlen(letters))]));
    }
    return text;
}

/* It takes over the text. */
static model one_document(byte_vector text)
{
    model source = {.letters = LETTERS_FEW, .format = SUFDB_FORMAT_TEXT};
    REQUIRE(vector_push(&source.documents, text));
    model_index(&source, ONE_TREE);
    return source;
}

static const layout_costs scanning = {1e9, 1e9, 0};
static const layout_costs exact_seeds = {1e4, 1e4, 1e9};
static const layout_costs one_seed = {1, 1e6, 1e9};

/* Returns the number of hits. */
static size_t check_plan(const model *source, sufdb_search search, sufdb_bytes pattern,
                         const layout_costs *costs)
{
    pattern_finder finder = {.index = source->index, .search = &search, .costs = costs};
    pattern_matches matches = {0};
    REQUIRE(finder_start(&finder, &pattern, 1) && finder_find(&finder, 0, &matches));
    hit_list got = hits_of(source->index, &matches);
    hit_list wanted = brute_hits(source, &search, pattern);
    require_hits(&got, &wanted);
    const size_t count = got.count;
    vector_free(&got);
    vector_free(&wanted);
    matches_free(&matches);
    finder_free(&finder);
    return count;
}

/* In two letters, nearly every arrangement of a few edits around a short pattern occurs. */
START_TEST(every_exact_range_holds_in_dense_text)
{
    seed_random(_i);
    model source = one_document(random_letters("ab", 150));
    byte_vector pattern = random_letters(_i % 2 == 0 ? "ab" : "aabbc", random_between(4, 9));
    for (uint32_t start = 0; start < pattern.count; start++) {
        for (uint32_t end = start; end <= pattern.count; end++) {
            const sufdb_search search = {
                .edits = random_between(1, 3), .exact_start = start, .exact_end = end};
            (void)check_plan(&source, search, view_of(&pattern), &exact_seeds);
            (void)check_plan(&source, search, view_of(&pattern), &one_seed);
        }
    }
    vector_free(&pattern);
    model_free(&source);
}
END_TEST

/* Each copy has a gap of the same kind in all seeds but one, and so lies as far from its only
 * candidate as a hit can. */
START_TEST(one_intact_seed_is_enough)
{
    seed_random(_i);
    const uint32_t seeds = _i < 2 ? 4 : 16;
    const size_t seed_length = 17;
    byte_vector pattern = random_letters("abcdefghijklmnop", seeds * seed_length);
    byte_vector text = {0};
    for (size_t intact = 0; intact < seeds; intact += 3) {
        for (size_t at = 0; at < pattern.count; at++) {
            const bool has_gap = at % seed_length == 8 && at / seed_length != intact;
            REQUIRE(!has_gap || _i % 2 == 0 || vector_push(&text, 'x'));
            REQUIRE((has_gap && _i % 2 == 0) || vector_push(&text, pattern.items[at]));
        }
    }
    model source = one_document(text);
    REQUIRE(check_plan(&source, (sufdb_search){.edits = seeds - 1}, view_of(&pattern),
                       &exact_seeds) == divide_up(seeds, 3));
    vector_free(&pattern);
    model_free(&source);
}
END_TEST

/* The stretches are powers of two long, and a match starts at, or just before, the end of each. */
START_TEST(a_scan_loses_nothing_between_its_stretches)
{
    seed_random(_i);
    const sufdb_bytes pattern = text_of("abbabaab");
    byte_vector text = random_letters("abc", 70000);
    for (size_t at = 4096 - (size_t)_i % 2; at + pattern.length < text.count; at += 4096) {
        memcpy(text.items + at, pattern.data, pattern.length);
    }
    model source = one_document(text);
    const sufdb_search search = {.mismatches = _i < 2 ? 2 : 0, .edits = _i < 2 ? 0 : 2};
    REQUIRE(check_plan(&source, search, pattern, &scanning) > 0);
    model_free(&source);
}
END_TEST

/* In a run of one letter, each pattern's hits are the offsets from 0 on. */
typedef struct {
    size_t pattern;
    uint64_t offset;
    uint64_t total;
    uint64_t stop_at;
} order_check;

static bool check_order(void *context, size_t pattern, const sufdb_hit *hit)
{
    order_check *check = context;
    REQUIRE(pattern >= check->pattern);
    check->offset = pattern > check->pattern ? 0 : check->offset;
    check->pattern = pattern;
    REQUIRE(hit->place.offset == check->offset++);
    return ++check->total != check->stop_at;
}

START_TEST(many_patterns_come_in_order_however_many_their_hits)
{
    seed_random(_i);
    const uint64_t length = 50000;
    model source = one_document(random_letters("a", length));
    sufdb_set_threads(source.index, 3);
    sufdb_bytes patterns[1000];
    uint64_t frequent = 0;
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        const bool occurs = (i >= 300 && i < 308) || i % 333 == 0; /* more than a group holds */
        patterns[i] = text_of(occurs ? "aa" : "ab");
        frequent += occurs;
    }
    const sufdb_index *index = source.index;
    order_check all = {0};
    REQUIRE_OK(sufdb_locate_many(index, patterns, 1000, NULL, check_order, &all, &error));
    REQUIRE(all.total == frequent * (length - 1) && all.pattern == 999);
    order_check stopped = {.stop_at = length + 5};
    REQUIRE_OK(sufdb_locate_many(index, patterns, 1000, NULL, check_order, &stopped, &error));
    REQUIRE(stopped.total == length + 5);
    patterns[900] = text_of("");
    order_check limited = {0};
    REQUIRE_ERROR(sufdb_locate_many(index, patterns, 1000, &(sufdb_search){.limit = 2}, check_order,
                                    &limited, &error),
                  SUFDB_ERROR_ARGUMENT, "empty");
    REQUIRE(limited.total == 2 * (frequent - 1));
    model_free(&source);
}
END_TEST

typedef struct {
    const sufdb_index *index;
    sufdb_bytes pattern;
    const sufdb_search *search;
    transcript rows;
} alignment_notes;

static bool note_alignment(void *context, const sufdb_hit *hit)
{
    alignment_notes *notes = context;
    sufdb_cigar_operation cigar[8];
    size_t count = 0;
    REQUIRE_OK(
        sufdb_align(notes->index, notes->pattern, notes->search, hit, cigar, &count, &error));
    note(&notes->rows, "%" PRIu64 ":", hit->place.offset);
    for (size_t i = 0; i < count; i++) {
        note(&notes->rows, "%" PRIu32 "%c", cigar[i].length, (char)cigar[i].kind);
    }
    note(&notes->rows, " ");
    return true;
}

START_TEST(gaps_stand_where_they_should)
{
    static const struct {
        const char *text;
        const char *pattern;
        sufdb_search search;
        const char *rows;
    } cases[] = {
        {"a banana", "banana", {.edits = 2}, "2:6M "},
        {"abcdddefg", "abcddefg", {.edits = 1}, "0:3M1D5M "},
        {"abcddefg", "abcdddefg", {.edits = 1}, "0:3M1I5M "},
        {"abcedfgh", "abcdefgh", {.edits = 2}, "0:8M "},
        {"xbcdef", "abcdef", {.edits = 1}, "0:6M 1:1I5M "},
        {"abcdex", "abcdef", {.edits = 1}, "0:5M1I "},
        {"abcxdefg", "abcdefg", {.edits = 1, .exact_start = 3, .exact_end = 7}, "0:3M1D4M "},
        {"abcxdefg", "abcdefg", {.edits = 1, .exact_start = 0, .exact_end = 3}, "0:3M1D4M "},
        {"abcxdefg", "abcdefg", {.edits = 1, .exact_start = 2, .exact_end = 4}, ""},
        {"abcdddefg", "abcddefg", {.edits = 1, .exact_start = 0, .exact_end = 5}, "0:5M1D3M "},
        {"abc|def", "abcdef", {.edits = 2}, ""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        model source = model_of(cases[i].text);
        alignment_notes notes = {source.index, text_of(cases[i].pattern), &cases[i].search, {0}};
        REQUIRE_OK(sufdb_locate(source.index, notes.pattern, notes.search, note_alignment, &notes,
                                &error));
        REQUIRE_ROWS(&notes.rows, cases[i].rows);
        model_free(&source);
    }
}
END_TEST

START_TEST(senseless_differences_are_refused)
{
    static const struct {
        const char *text;
        sufdb_search search;
        const char *words;
    } cases[] = {
        {"ACGT", {.edits = 5}, "at most 4"},
        {"banana", {.edits = 7}, "at most 6"},
        {"banana", {.edits = 1, .mismatches = 1}, "not both"},
        {"banana", {.edits = 1, .exact_start = 8, .exact_end = 9}, "past a pattern of length 8"},
        {"banana", {.edits = 1, .exact_start = 2, .exact_end = 1}, "before it starts"},
    };
    const sufdb_bytes pattern = text_of("ACGTACGT");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        model source = model_of(cases[i].text);
        uint64_t count = 0;
        REQUIRE_ERROR(sufdb_count(source.index, pattern, &cases[i].search, &count, &error),
                      SUFDB_ERROR_ARGUMENT, cases[i].words);
        model_free(&source);
    }
    model source = model_of("TTTTTTTTT");
    const sufdb_search search = {.edits = 1};
    REQUIRE_ERROR(
        sufdb_documents_with(source.index, pattern, &search, SUFDB_AT_START, NULL, NULL, &error),
        SUFDB_ERROR_ARGUMENT, "no fixed ends");
    REQUIRE_ERROR(sufdb_next(source.index, pattern, &search, NULL, NULL, &error),
                  SUFDB_ERROR_ARGUMENT, "no fixed ends");
    sufdb_cigar_operation cigar[3];
    size_t count = 0;
    REQUIRE_ERROR(sufdb_align(source.index, pattern, &search, &(sufdb_hit){{0, 0}, 8, 1, false},
                              cigar, &count, &error),
                  SUFDB_ERROR_ARGUMENT, "no hit");
    model_free(&source);
}
END_TEST

SUITE(approximate_suite)
{
    Suite *suite = suite_create("approximate");
    TCase *tests = add_case(suite, "approximate");
    tcase_add_loop_test(tests, mismatches_equal_brute_force_by_every_plan, 0, 30);
    tcase_add_loop_test(tests, edits_equal_the_plain_matrix_by_every_plan, 0, 50);
    tcase_add_loop_test(tests, many_seeds_lose_nothing_in_the_sieve, 0, 6);
    tcase_add_loop_test(tests, long_patterns_equal_the_plain_matrix, 0, 6);
    tcase_add_loop_test(tests, a_scan_loses_nothing_between_its_stretches, 0, 4);
    tcase_add_loop_test(tests, every_exact_range_holds_in_dense_text, 0, 16);
    tcase_add_loop_test(tests, one_intact_seed_is_enough, 0, 4);
    tcase_add_test(tests, many_patterns_come_in_order_however_many_their_hits);
    tcase_add_test(tests, gaps_stand_where_they_should);
    tcase_add_test(tests, senseless_differences_are_refused);
    return suite;
}
