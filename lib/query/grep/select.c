#include "query/grep/select.h"

#define LOOKAHEAD 8

/* One pattern's next match in the line. */
struct pending_match {
    regex_subject subject;
    sufdb_range range;
    bool exists;
};

typedef struct {
    const grep_plan *plan;
    const segment *part;
    line_selection *out;
    const uint64_t *candidate; /* the next one, and their end */
    const uint64_t *candidates_end;
    bool has_memory;

    uint32_t document;
    uint32_t document_end;
    uint64_t wanted;      /* how many more of its lines can matter */
    uint32_t known_start; /* a line's start, and its number; 0 while none is known */
    uint32_t known_number;
} selector;

/* A position on the first line from `from` that may match, or `end`. */
static uint32_t next_candidate(selector *state, uint32_t from, uint32_t end)
{
    const text_view *text = &state->part->text;
    if (state->plan->method != METHOD_TREE) {
        return state->plan->method == METHOD_SIEVE
                   ? sieve_find(&state->plan->sieve, text, from, end)
                   : from;
    }
    while (state->candidate < state->candidates_end && high_of(*state->candidate) < from) {
        state->candidate++;
    }
    if (state->candidates_end - state->candidate > LOOKAHEAD) {
        __builtin_prefetch(text->bytes + high_of(state->candidate[LOOKAHEAD]));
    }
    return state->candidate < state->candidates_end ? min_u32(high_of(*state->candidate), end)
                                                    : end;
}

static int compare_numbers(const void *a, const void *b)
{
    return order_of(*(const uint32_t *)a, *(const uint32_t *)b);
}

/* With many patterns, only those whose candidates are on the line are tried. */
static void narrow_patterns(selector *state, uint32_t end)
{
    u32_vector *patterns = &state->out->patterns;
    patterns->count = 0;
    for (; state->candidate < state->candidates_end && high_of(*state->candidate) <= end;
         state->candidate++) {
        state->has_memory &= vector_push(patterns, low_of(*state->candidate));
    }
    vector_sort(patterns, compare_numbers);
    size_t kept = 0;
    for (size_t i = 0; i < patterns->count; i++) {
        if (kept == 0 || patterns->items[i] != patterns->items[kept - 1]) {
            patterns->items[kept++] = patterns->items[i];
        }
    }
    patterns->count = kept;
}

static const regex *pattern_at(const selector *state, size_t i)
{
    return &state->plan->patterns.items[state->out->patterns.items[i]];
}

static bool any_matches(const selector *state, sufdb_bytes line)
{
    const regex_subject whole = regex_subject_of(line);
    for (size_t i = 0; i < state->out->patterns.count; i++) {
        regex_subject subject = whole;
        sufdb_range range;
        if (regex_find(pattern_at(state, i), &state->out->matcher, &subject, 0, &range)) {
            return true;
        }
    }
    return false;
}

static void find_non_empty(const selector *state, size_t pattern, size_t from)
{
    struct pending_match *next = &state->out->pending.items[pattern];
    do {
        next->exists = from < next->subject.text.length &&
                       regex_find(pattern_at(state, pattern), &state->out->matcher, &next->subject,
                                  from, &next->range);
        from = max_size(from, next->range.offset) + 1;
    } while (next->exists && next->range.length == 0);
}

/* Leftmost first, and of several patterns' the longest. */
static uint32_t list_matches(selector *state, sufdb_bytes line)
{
    line_selection *out = state->out;
    if (!vector_reserve(&out->pending, out->patterns.count)) {
        state->has_memory = false;
        return 0;
    }
    struct pending_match *pending = out->pending.items;
    for (size_t i = 0; i < out->patterns.count; i++) {
        pending[i] = (struct pending_match){.subject = regex_subject_of(line)};
        find_non_empty(state, i, 0);
    }
    for (uint32_t count = 0, from = 0;; count++) {
        sufdb_range best = {SIZE_MAX, 0};
        for (size_t i = 0; i < out->patterns.count; i++) {
            if (pending[i].exists && pending[i].range.offset < from) {
                find_non_empty(state, i, from);
            }
            const sufdb_range own = pending[i].range;
            if (pending[i].exists && (own.offset < best.offset ||
                                      (own.offset == best.offset && own.length > best.length))) {
                best = own;
            }
        }
        if (best.length == 0 || !(state->has_memory &= vector_push(&out->matches, best))) {
            return count;
        }
        from = (uint32_t)(best.offset + best.length);
    }
}

static uint32_t number_of_line(selector *state, uint32_t start)
{
    const text_view *text = &state->part->text;
    const uint32_t distance = start - state->known_start;
    state->known_number =
        state->known_number > 0 && distance < LINE_STRIDE
            ? state->known_number + (uint32_t)simd_count_byte(text->simd,
                                                              text->bytes + state->known_start,
                                                              distance, '\n')
            : segment_line_number(state->part, state->document, start);
    state->known_start = start;
    return state->known_number;
}

static void select_line(selector *state, uint32_t start, uint32_t end, uint32_t match_count)
{
    line_selection *out = state->out;
    state->wanted--;
    if (!state->plan->options.counts_only) {
        const selected_line line = {state->document, start, end, number_of_line(state, start),
                                    match_count};
        state->has_memory &= vector_push(&out->lines, line);
    } else if (out->lines.count > 0 && vector_last(&out->lines)->document == state->document) {
        vector_last(&out->lines)->number++;
    } else {
        state->has_memory &=
            vector_push(&out->lines, (selected_line){state->document, start, end, 1, 0});
    }
}

static void try_line(selector *state, uint32_t start, uint32_t end)
{
    const sufdb_grep_options *options = &state->plan->options;
    sufdb_bytes line = {state->part->text.bytes + start, end - start};
    if (state->plan->method == METHOD_TREE && state->plan->patterns.count > 1) {
        narrow_patterns(state, end);
    }
    bool matches = any_matches(state, line);
    if (!matches && line.length > 0 && line.data[line.length - 1] == '\r' &&
        end < state->document_end) {
        line.length--;
        matches = any_matches(state, line);
    }
    const bool lists =
        matches && options->with_matches && !options->invert && !options->counts_only;
    const uint32_t match_count = lists ? list_matches(state, line) : 0;
    if (state->out->matcher.failure != 0) {
        state->out->failed =
            (selected_line){state->document, start, end, number_of_line(state, start), 0};
        state->wanted = 0;
    } else if (matches != options->invert) {
        select_line(state, start, end, match_count);
    }
}

/* The lines that start in [from, end) of the current document. */
static void search_document(selector *state, uint32_t from, uint32_t end)
{
    const text_view *text = &state->part->text;
    const bool inverts = state->plan->options.invert;
    uint32_t candidate = state->wanted > 0 ? next_candidate(state, from, end) : end;
    while (from < end && state->wanted > 0 && state->has_memory && (inverts || candidate < end)) {
        const uint32_t start = inverts ? from : line_start(text, candidate, from);
        const uint32_t stop = line_end(text, inverts ? from : candidate, state->document_end);
        from = stop + 1;
        if (candidate < end && candidate <= stop) {
            try_line(state, start, stop);
            candidate = from < end ? next_candidate(state, from, end) : end;
        } else {
            select_line(state, start, stop, 0);
        }
    }
}

static void enter_document(selector *state, uint32_t document)
{
    const sufdb_grep_options *options = &state->plan->options;
    const bool is_binary = segment_is_binary(state->part, document);
    state->document = document;
    state->document_end = text_document_end(&state->part->text, document);
    state->known_number = 0;
    state->wanted = options->max_count > 0 ? options->max_count : UINT64_MAX;
    if (!grep_wants_document(state->plan, (stored_document){state->part, document},
                             &state->out->name, &state->has_memory)) {
        state->wanted = 0;
    } else if (is_binary && !options->binary_as_text && !options->counts_only) {
        state->wanted = 1;
    }
}

bool select_lines(const grep_plan *plan, grep_task task, line_selection *selection)
{
    const uint32_t segment_number = task.run->segment;
    selector state = {
        .plan = plan, .part = &plan->index->segments.items[segment_number], .out = selection};
    const text_view *text = &state.part->text;
    selection->lines.count = selection->matches.count = selection->patterns.count = 0;
    state.has_memory = matcher_prepare(&selection->matcher);
    for (uint32_t i = 0; i < plan->patterns.count; i++) {
        state.has_memory &= vector_push(&selection->patterns, i);
    }
    if (plan->method == METHOD_TREE &&
        plan->candidates.segments.items[segment_number].pairs.count > 0) {
        const uint64_t *pairs = plan->candidates.segments.items[segment_number].pairs.items;
        state.candidate = pairs + hits_find(&plan->candidates, segment_number, task.start);
        state.candidates_end = pairs + hits_find(&plan->candidates, segment_number, task.end);
    }
    const bool jumps = plan->method == METHOD_TREE && !plan->options.invert;
    for (uint32_t from = task.start; state.has_memory && selection->matcher.failure == 0;) {
        const uint32_t inside = jumps ? next_candidate(&state, from, task.end) : from;
        if (inside >= task.end) {
            break;
        }
        enter_document(&state, text_document_at(text, inside));
        if (state.document_end < inside || state.document - task.run->first >= task.run->count) {
            segment_report_damage(state.part);
            break;
        }
        search_document(&state, max_u32(from, text_document_start(text, state.document)),
                        min_u32(task.end, state.document_end));
        from = state.document_end + 1;
    }
    return state.has_memory;
}

void selection_free(line_selection *selection)
{
    vector_free(&selection->lines);
    vector_free(&selection->matches);
    matcher_free(&selection->matcher);
    vector_free(&selection->patterns);
    vector_free(&selection->name);
    vector_free(&selection->pending);
}
