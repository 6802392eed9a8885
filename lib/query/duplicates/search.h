/* The state of one search for duplicates, and its steps. duplicates.c explains the whole. */
#ifndef SUFDB_QUERY_DUPLICATES_SEARCH_H
#define SUFDB_QUERY_DUPLICATES_SEARCH_H

#include "query/duplicates/fragments.h"
#include "query/duplicates/live_text.h"

typedef struct {
    const duplicate_plan *plan;
    live_text text;
    spill_site site; /* has any failure but damage */
    mark_set marks;  /* for the job's share of the text */
} duplicate_search;

typedef enum {
    ROUND_CHUNKS,
    ROUND_MINIMIZERS
} search_round;

/* Whether keys are counted in each partition, instead of before anything is written. A later job
 * cannot wait so long, since its count decides what is written of all the earlier text. */
static inline bool counts_in_partitions(const duplicate_search *search)
{
    return live_text_is_resident(&search->text) && search->marks.range.first == 0;
}

/* Cuts the unmarked windows up to the end of the share into fragments, and returns those whose keys
 * occur in the share and more than once, or with counts_in_partitions all, in partitions by key.
 * NULL after a failure. */
spill *gather_fragments(duplicate_search *search, search_round round);

/* Marks each fragment that equals an earlier one of its partition, and in the round of minimizers
 * each window that equals an earlier one. */
void match_partitions(duplicate_search *search, search_round round, const spill *partitions);

sufdb_status check_job(const sufdb_job *job, sufdb_error *error);

/* sufdb_duplicates_job without that check. A job whose `count` is 0 names its own documents. */
sufdb_status run_duplicates_job(const sufdb_index *index, uint64_t min_length, sufdb_job *job,
                                sufdb_span_visitor *visit, void *context, sufdb_error *error);

/* The same by a given plan. */
sufdb_status find_duplicates(const sufdb_index *index, const duplicate_plan *plan,
                             const sufdb_job *job, sufdb_span_visitor *visit, void *context,
                             sufdb_error *error);

#endif
