/* What is known of the matches of a part of an expression, and how such knowledge combines. */
#ifndef SUFDB_QUERY_GREP_SUMMARY_H
#define SUFDB_QUERY_GREP_SUMMARY_H

#include "query/grep/rarity.h"

#define UNBOUNDED UINT32_MAX

/* The two ends may yet grow by what stands beside them, so they are looked up in the tree only once
 * they can grow no more. */
typedef struct {
    bool is_exact;    /* every match is one of `starts` whole, and `ends` is the same */
    shape_set starts; /* every match starts with one of these */
    shape_set ends;
    clue inside;
} summary;

void summary_of_nothing(summary *result);  /* the empty string */
void summary_of_anything(summary *result); /* any string */
void summary_of_class(planner *plan, const character_class *class, summary *result);

/* These use `next` and `other` up. */
void summary_append(planner *plan, summary *into, summary *next);
void summary_unite(planner *plan, summary *into, summary *other);

void summary_repeat(planner *plan, summary *part, uint32_t least, uint32_t most);

/* Folds the ends into `inside`. */
void summary_finish(planner *plan, summary *whole);

#endif
