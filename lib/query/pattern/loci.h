/* What a search for a pattern finds. Mostly that is loci in the segments' trees, whose leaves are
 * the occurrences: an exact pattern has at most one in each segment, and any other one for each
 * different string that matches. An occurrence that was found by comparing the text is a hit
 * instead. On one strand, no occurrence is given twice. */
#ifndef SUFDB_QUERY_PATTERN_LOCI_H
#define SUFDB_QUERY_PATTERN_LOCI_H

#include "tree/cursor.h"
#include "tree/index.h"

typedef struct {
    tree_cursor at; /* its depth is the match's length */
    uint32_t segment;
    uint32_t mismatches;
    bool reverse;
} pattern_locus;

typedef VECTOR(pattern_locus) pattern_loci;

/* Unlike a locus's leaves, a hit is always in a live document. */
typedef struct {
    uint32_t segment;
    uint32_t position;
    uint32_t length;
    uint32_t differences; /* mismatches or edits */
    bool reverse;
} pattern_hit;

typedef VECTOR(pattern_hit) pattern_hits;

/* In each list the forward strand comes first. */
typedef struct {
    pattern_loci loci;
    pattern_hits hits;
    uint64_t hit_count;

    /* The caller may set these, where it needs less than all hits. */
    uint64_t limit;   /* the first so many of each segment and strand will do */
    bool only_counts; /* `hits` stays empty */
} pattern_matches;

static inline void matches_free(pattern_matches *matches)
{
    vector_free(&matches->loci);
    vector_free(&matches->hits);
}

static inline const segment *locus_segment(const sufdb_index *index, const pattern_locus *locus)
{
    return index_segment(index, locus->segment);
}

#endif
