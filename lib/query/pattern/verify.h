/* Verification: comparing a probe with the text where its seeds occur, or everywhere. */
#ifndef SUFDB_QUERY_PATTERN_VERIFY_H
#define SUFDB_QUERY_PATTERN_VERIFY_H

#include "query/pattern/loci.h"
#include "query/pattern/myers.h"
#include "query/pattern/seeds.h"

/* One probe in one segment. */
typedef struct {
    const sufdb_index *index;
    const segment *seg;
    uint32_t segment_number;
    const pattern_probe *probe;
    bool scans;              /* every position is a candidate; otherwise ... */
    const seed_locus *seeds; /* ... the leaves of those among these that are no matches */
    size_t seed_count;
    uint32_t scheme_size;     /* the seeds that the probe was cut into */
    pattern_matches *matches; /* to add to */
    uint64_t hit_count;       /* of its own, which it finds in order */
    bool one_of_many;         /* threads */

    /* The document that was last asked for. */
    text_range document;
    bool has_document;
    bool is_live;
} verification;

/* Memory that is kept from one verification to the next. It starts zeroed. */
typedef struct {
    u64_vector candidates; /* a position in the high half, to sort by */
    u64_vector passed;     /* a position, and its mismatches */
    byte_vector text;
    myers_matcher matcher;
    edit_starts starts;
    u64_vector cells;
} verifier_room;

/* All of these are false when memory is out. */
bool verify_mismatches(verification *task, verifier_room *room);
bool verify_edits(verification *task, verifier_room *room);

/* For those two. */

/* Turns leaf pairs, each tagged with its seed's offset, into candidates: where the probe would
 * start if there were no gaps, plus `shift`. They keep their tags. Those that would lie before the
 * text are left out. */
void resolve_candidates(const verification *task, uint32_t shift, u64_vector *candidates);

/* Hints at the text for the candidates that come after the one at `next`, a few at a time: from
 * `before` bytes before each to `after` bytes after. Call it at every PREFETCHED_AT_ONCE-th. */
#define PREFETCHED_AT_ONCE 16
void prefetch_candidates(const verification *task, const u64_vector *candidates, size_t next,
                         uint32_t before, uint32_t after);

/* Sets `document` and `is_live` for a position. False if the index is damaged. */
bool enter_document(verification *task, uint32_t position);

/* NULL when memory is out or the query is cancelled. The text lasts until the next call. */
const uint8_t *read_stretch(const verification *task, text_range range, verifier_room *room);

static inline bool has_enough_hits(const verification *task)
{
    return task->matches->limit > 0 && task->hit_count >= task->matches->limit;
}

bool add_hit(verification *task, uint32_t position, uint32_t length, uint32_t differences);

void verifier_room_free(verifier_room *room);

#endif
