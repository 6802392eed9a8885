/* Seed and verify, for exact patterns, mismatches, edits and IUPAC codes alike.
 *
 *     probe.c     makes a probe of each strand of a pattern
 *     scheme.c    cuts a probe into seeds, of which every occurrence matches one
 *     seeds.c     looks up the seeds of all probes in batches, and gives their loci
 *     sieve.c     rules out most of those leaves, for a long probe with edits
 *     verify_*.c  compare a probe with the text at the rest
 *
 * An exact pattern is its own only seed, and needs no verifying.
 *
 * A scheme is chosen for random text, and real text can make its seeds far more frequent. The loci
 * tell that before any leaf is read. The probe then gets a second attempt as one seed, whose cost
 * does not grow with its occurrences, and the cheaper attempt is kept. Where even that would cost
 * more than reading all of the text, the text is read. Every way gives the same occurrences. */
#include "query/pattern/finder.h"

#include <math.h>

#include "query/pattern/any_case.h"

#define MAX_GROUP 256
#define GROUP_COST 1e6 /* nanoseconds */
#define MIN_GROUP_COST 2e4
#define GROUP_BYTES ((size_t)1 << 20)
#define GROUPS_PER_THREAD 4
#define RETRY_LOOKUPS 256 /* an attempt that costs less than so many lookups stands */
#define RETRY_FACTOR 4    /* ... and so does one within this factor of the other's estimate */
#define READS_PER_LOOKUP 8
#define CANDIDATES_PER_LEAF \
    12 /* they are located in batches, so they weigh less for index_unpack */

static bool uses_any_case(const sufdb_index *index, const sufdb_search *search)
{
    return search_folds_case(index, search) && search->mismatches == 0 && search->edits == 0;
}

static size_t strand_count(const sufdb_search *search)
{
    return search->both_strands ? 2 : 1;
}

static bool make_models(pattern_finder *finder)
{
    const sufdb_index *index = finder->index;
    if (finder->models.items != NULL) {
        return true;
    }
    if (!vector_init(&finder->models, index->segments.count)) {
        return false;
    }
    for (size_t i = 0; i < index->segments.count; i++) {
        model_segment(&finder->models.items[i], index, index_segment(index, i), finder->costs);
    }
    return true;
}

static bool make_probes(pattern_finder *finder, const sufdb_bytes *patterns, size_t count)
{
    const size_t strands = strand_count(finder->search);
    finder->probe_count = count * strands;
    for (size_t i = 0; i < finder->probe_count; i++) {
        if ((i == finder->probes.count && !vector_push(&finder->probes, (pattern_probe){0})) ||
            !probe_set(&finder->probes.items[i], finder->index, patterns[i / strands],
                       finder->search, i % strands == 1) ||
            (!probe_is_literal(&finder->probes.items[i]) && !make_models(finder))) {
            return false;
        }
    }
    return true;
}

/* With edits one string can be reached in many ways, so the tree's size does not bound a search. */
static double budget_of(const segment_model *model, const pattern_probe *probe)
{
    return probe->has_gaps ? scan_cost(model, probe) : HUGE_VAL;
}

static bool attempt_by_scheme(pattern_finder *finder, const pattern_probe *probe)
{
    const segment_model *model = finder->seeds.model;
    if (probe_is_literal(probe)) {
        const probe_seed whole = whole_seed(probe);
        return seed_search_add(&finder->seeds, probe, &whole, 1, HUGE_VAL);
    }
    search_scheme *scheme = &finder->schemes[probe->reverse];
    if (!scheme_choose(scheme, model, probe)) {
        return false;
    }
    index_expect_reads(finder->index, (uint64_t)(scheme->cost / model->costs.lookup));
    return seed_search_add(&finder->seeds, probe, scheme->seeds.items, scheme->seeds.count,
                           budget_of(model, probe));
}

/* Gives the probe its second attempt, if the first has turned out too dear. */
static bool attempt_as_one_seed(pattern_finder *finder, uint32_t number)
{
    const segment_model *model = finder->seeds.model;
    const seed_attempt first = finder->seeds.attempts.items[number];
    const probe_seed whole = whole_seed(first.probe);
    if (probe_is_literal(first.probe) || first.is_whole ||
        first.work < RETRY_LOOKUPS * model->costs.lookup ||
        (first.work < RETRY_FACTOR * whole_seed_cost(model, first.probe) &&
         first.work < scan_cost(model, first.probe))) {
        return true;
    }
    return vector_push(&finder->probe_of_attempt, number) &&
           seed_search_add(&finder->seeds, first.probe, &whole, 1,
                           first.work < first.budget ? first.work : first.budget);
}

/* Chooses each probe's attempt. One that was given up has lost to the other or to the scan. */
static void choose_attempts(const pattern_finder *finder, seeding *seedings)
{
    const seed_attempt *attempts = finder->seeds.attempts.items;
    for (uint32_t i = 0; i < finder->seeds.attempts.count; i++) {
        const seed_attempt *attempt = &attempts[i];
        seeding *own = &seedings[finder->probe_of_attempt.items[i]];
        if (i < finder->probe_count || attempt->work <= attempt->budget) {
            *own = (seeding){.attempt = i,
                             .scheme_size = attempt->scheme_size,
                             .scans = attempt->work > attempt->budget};
        }
    }
}

/* Copies the loci of the chosen attempts to the group's, sorted by probe. */
static bool keep_loci(pattern_finder *finder, seeding *seedings)
{
    const seed_loci *found = &finder->seeds.found;
    const uint32_t *probe_of = finder->probe_of_attempt.items;
    if (!vector_reserve(&finder->loci, found->count)) {
        return false;
    }
    for (size_t i = 0; i < found->count; i++) {
        seeding *own = &seedings[probe_of[found->items[i].attempt]];
        own->count += own->attempt == found->items[i].attempt;
    }
    for (size_t i = 0; i < finder->probe_count; i++) {
        seedings[i].first = finder->loci.count;
        finder->loci.count += seedings[i].count;
        seedings[i].count = 0;
    }
    for (size_t i = 0; i < found->count; i++) {
        seeding *own = &seedings[probe_of[found->items[i].attempt]];
        if (own->attempt == found->items[i].attempt) {
            finder->loci.items[own->first + own->count++] = found->items[i];
        }
    }
    return true;
}

static bool seed_segment(pattern_finder *finder, size_t number, seeding *seedings)
{
    seed_search_start(&finder->seeds, index_segment(finder->index, number),
                      finder->models.count > 0 ? &finder->models.items[number] : NULL);
    finder->probe_of_attempt.count = 0;
    bool has_memory = true;
    for (uint32_t i = 0; i < finder->probe_count && has_memory; i++) {
        has_memory = vector_push(&finder->probe_of_attempt, i) &&
                     attempt_by_scheme(finder, &finder->probes.items[i]);
    }
    has_memory = has_memory && seed_search_finish(&finder->seeds);
    for (uint32_t i = 0; i < finder->probe_count && has_memory; i++) {
        has_memory = attempt_as_one_seed(finder, i);
    }
    if (!has_memory || !seed_search_finish(&finder->seeds)) {
        return false;
    }
    choose_attempts(finder, seedings);
    return keep_loci(finder, seedings);
}

bool finder_start(pattern_finder *finder, const sufdb_bytes *patterns, size_t count)
{
    const size_t segments = finder->index->segments.count;
    finder->patterns = patterns;
    finder->loci.count = 0;
    if (uses_any_case(finder->index, finder->search)) {
        return true;
    }
    bool has_memory = make_probes(finder, patterns, count) &&
                      vector_reserve(&finder->seedings, segments * finder->probe_count);
    for (size_t i = 0; i < segments && has_memory; i++) {
        has_memory = seed_segment(finder, i, finder->seedings.items + i * finder->probe_count);
    }
    return has_memory;
}

static bool find_probe(pattern_finder *finder, size_t number, uint32_t segment_number,
                       pattern_matches *matches)
{
    const seeding *own = &finder->seedings.items[segment_number * finder->probe_count + number];
    const pattern_probe *probe = &finder->probes.items[number];
    verification task = {.index = finder->index,
                         .seg = index_segment(finder->index, segment_number),
                         .segment_number = segment_number,
                         .probe = probe,
                         .scans = own->scans,
                         .seeds = finder->loci.items + own->first,
                         .seed_count = own->count,
                         .scheme_size = own->scheme_size,
                         .matches = matches,
                         .one_of_many = finder->one_of_many};
    uint64_t candidates = 0;
    for (size_t i = 0; i < task.seed_count; i++) {
        candidates += task.seeds[i].is_match ? 0 : cursor_width(&task.seeds[i].at);
        /* The empty string also stands at the ends of the documents, where there are no leaves. */
        task.scans |= task.seeds[i].at.depth == 0;
    }
    if (candidates > 0) {
        const segment_model *model = &finder->models.items[segment_number];
        task.scans |= (double)candidates * candidate_cost(model, probe, own->scheme_size) >
                      scan_cost(model, probe);
    }
    for (size_t i = 0; i < task.seed_count && !task.scans; i++) {
        const seed_locus *seed = &task.seeds[i];
        if (seed->is_match &&
            !vector_push(&matches->loci, (pattern_locus){seed->at, segment_number,
                                                         seed->differences, probe->reverse})) {
            return false;
        }
    }
    if (candidates == 0 && !task.scans) {
        return true;
    }
    index_expect_reads(finder->index, task.scans ? segment_text_size(task.seg) : candidates);
    return (probe->has_gaps ? verify_edits : verify_mismatches)(&task, &finder->room);
}

bool finder_find(pattern_finder *finder, size_t pattern, pattern_matches *matches)
{
    matches->loci.count = 0;
    matches->hits.count = matches->hit_count = 0;
    if (uses_any_case(finder->index, finder->search)) {
        return find_any_case(finder->index, finder->patterns[pattern], &matches->loci);
    }
    const size_t strands = strand_count(finder->search);
    for (size_t probe = pattern * strands; probe < (pattern + 1) * strands; probe++) {
        for (uint32_t i = 0; i < finder->index->segments.count; i++) {
            if (!find_probe(finder, probe, i, matches)) {
                return false;
            }
        }
    }
    return true;
}

typedef struct {
    double cost;
    double leaves; /* what its work in compressed segments comes to, for index_unpack */
} pattern_estimate;

static bool estimate_pattern(const sufdb_index *index, sufdb_bytes pattern,
                             const sufdb_search *search, pattern_estimate *estimate)
{
    pattern_finder finder = {.index = index, .search = search};
    bool has_memory = make_probes(&finder, &pattern, 1) && make_models(&finder);
    for (size_t i = 0; i < index->segments.count && has_memory; i++) {
        const segment_model *model = &finder.models.items[i];
        has_memory = scheme_choose(finder.schemes, model, finder.probes.items);
        const double scan = scan_cost(model, finder.probes.items);
        const double cost = (finder.schemes[0].cost < scan ? finder.schemes[0].cost : scan) *
                            (double)finder.probe_count;
        estimate->cost += cost;
        /* Unpacking speeds up candidates, and a cheap search has hardly any. */
        if (segment_is_compressed(index_segment(index, i)) && cost < scan &&
            finder.schemes[0].cost > RETRY_LOOKUPS * model->costs.lookup) {
            estimate->leaves += cost / model->costs.candidate / CANDIDATES_PER_LEAF;
        }
    }
    finder_free(&finder);
    return has_memory;
}

sufdb_status finder_plan(const sufdb_index *index, const sufdb_bytes *patterns, size_t count,
                         const sufdb_search *search, size_t *group_size, sufdb_error *error)
{
    *group_size = 1;
    if (count <= 1) {
        return SUFDB_OK;
    }
    sufdb_bytes shortest = patterns[0];
    size_t bytes = 0;
    for (size_t i = 0; i < count; i++) {
        shortest = patterns[i].length < shortest.length ? patterns[i] : shortest;
        bytes += patterns[i].length;
    }
    pattern_estimate each = {.cost = 1};
    TRY(check_memory(estimate_pattern(index, shortest, search, &each), error));
    const size_t share = max_size(count / index_threads(index) / GROUPS_PER_THREAD,
                                  (size_t)(MIN_GROUP_COST / each.cost));
    const size_t most =
        min_size((size_t)(GROUP_COST / each.cost), GROUP_BYTES / divide_up(bytes, count));
    *group_size = max_size(min_size(min_size(share, most), MAX_GROUP), 1);
    index_expect_reads(index, count * READS_PER_LOOKUP);
    return index_unpack(index, (uint64_t)(each.leaves * (double)count), error);
}

void finder_free(pattern_finder *finder)
{
    for (size_t i = 0; i < finder->probes.count; i++) {
        probe_free(&finder->probes.items[i]);
    }
    vector_free(&finder->probes);
    vector_free(&finder->seedings);
    vector_free(&finder->loci);
    vector_free(&finder->models);
    vector_free(&finder->probe_of_attempt);
    vector_free(&finder->schemes[0].seeds);
    vector_free(&finder->schemes[1].seeds);
    seed_search_free(&finder->seeds);
    verifier_room_free(&finder->room);
}
