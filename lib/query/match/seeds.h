/* Finds the maximal exact matches (MEMs) of one slice of a query in one segment. */
#ifndef SUFDB_QUERY_MATCH_SEEDS_H
#define SUFDB_QUERY_MATCH_SEEDS_H

#include "query/match/matching.h"

typedef struct {
    size_t strand;
    uint32_t start; /* in the strand */
    uint32_t length;
    sufdb_place place;
} strand_match;

typedef VECTOR(strand_match) match_list;

typedef struct {
    bool (*take)(void *context, const strand_match *match);
    void *context;
} match_sink;

/* At most the minimum length. */
uint32_t choose_seed_length(const matching_job *job, const segment *seg);

/* Hands over each match as it is found, in no order. False as soon as the sink returns false. */
bool visit_slice_matches(const matching_job *job, const query_slice *slice, uint32_t segment_number,
                         match_sink sink);

#endif
