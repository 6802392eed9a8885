/* Cutting a stretch into fragments: stretches with a key, by which their copies can be found.
 *
 * A chunk ends where the text says so, so that a long copy is cut as its original is, and its key
 * is a hash of all its bytes. Equal chunks have equal keys; equal windows need not.
 *
 * For the other way, a window's k-mers are its substrings of the k-mer length, and its minimizer
 * is the least of their hashes. A fragment is consecutive windows that have one minimizer, which is
 * its key. So equal windows have equal keys. */
#ifndef SUFDB_QUERY_DUPLICATES_FRAGMENTS_H
#define SUFDB_QUERY_DUPLICATES_FRAGMENTS_H

#include "query/duplicates/marks.h"
#include "query/duplicates/rolling.h"
#include "query/duplicates/stretch.h"

/* The least k-mer of a window is the last, if several tie. If that is not the same one for all of a
 * fragment's windows, some of them may equal each other. */
#define MOVING_MINIMIZER UINT32_MAX

typedef struct {
    stretch windows;
    uint64_t key;       /* all of its bits are well mixed */
    uint32_t minimizer; /* the least k-mer's offset in the text, or the above; 0 in a chunk */
} fragment;

typedef void fragment_visitor(void *context, const fragment *found);

typedef struct {
    const duplicate_plan *plan;
    const rolling_hash *kmers; /* NULL to cut chunks */
    marker *by;
    fragment_visitor *visit;
    void *context;
} cutter;

/* Each window is either in one fragment, or is marked: where the text is periodic, cutting at
 * minimizers sees that it equals the window one period before. */
void cut_fragments(const cutter *how, stretch whole);

/* The hash by which equal stretches are found. */
uint64_t stretch_hash(const duplicate_plan *plan, stretch whole);

#endif
