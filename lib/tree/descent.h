/* Finds a whole pattern, faster than a cursor can byte by byte.
 *
 * The descent is blind: it looks only at each edge's first byte, and reads the text once it has
 * reached a bucket or the pattern's end. If the pattern occurs it is there; if not, a suffix that
 * shares the most with it is. Removed documents are not passed over. */
#ifndef SUFDB_TREE_DESCENT_H
#define SUFDB_TREE_DESCENT_H

#include "tree/cursor.h"

typedef struct {
    const uint8_t *pattern; /* the caller sets these two */
    uint32_t length;        /* not 0 */

    tree_cursor at;   /* the pattern's place; an empty range if it does not occur */
    uint32_t matched; /* a prefix that occurs */
    uint32_t witness; /* a position of that prefix, and its leaf */
    uint32_t witness_rank;

    /* The search in the bucket: first for the range's start, then for its end. */
    uint32_t low;
    uint32_t high;
    uint32_t end_low;
    uint32_t end_high;
    uint32_t probe;
    bool seeks_end;
    bool tries_edge;          /* the hints make it likely that the range is right as it is */
    uint32_t candidates_from; /* the rank of bit 0 below */
    uint64_t candidates;      /* the leaves left whose hints agree; 0 once hints are of no use */
} descent;

void descend(const segment *part, descent *search);

/* The same, but slower, so that `matched` is the longest prefix that occurs. */
void descend_to_longest(const segment *part, descent *search);

/* Runs the descents in step, so that each one's next miss is served while the others work. */
void descend_many(const segment *part, descent *searches, size_t count);

#endif
