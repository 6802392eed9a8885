/* Fragments as records of a spill. A record has the fragment's text, unless the live text is
 * resident: then the position leads to it. */
#ifndef SUFDB_QUERY_DUPLICATES_RECORDS_H
#define SUFDB_QUERY_DUPLICATES_RECORDS_H

#include "query/duplicates/key_filter.h"
#include "query/duplicates/search.h"

#define FRAGMENT_HEAD 20 /* bytes that are written besides the text */
#define FRAGMENTS_AHEAD 64

/* Writes the fragment to the partition of its key. Each `depth` chooses differently. Only the low
 * 32 bits of the key are kept, and only depth 0 uses the others. */
void fragment_write(const duplicate_search *search, spill_writer *writer, const fragment *written,
                    unsigned depth);

/* A partition that is being read. All but the first two members start as zeros. */
typedef struct {
    const duplicate_search *search;
    spill_reader reader;
    const key_filter *filter; /* unless NULL, fragments whose keys do not repeat are passed over */
    sufdb_bytes records;      /* the rest of the current block */
    size_t next;
    size_t count;
    fragment ahead[FRAGMENTS_AHEAD]; /* whose text is on its way to the cache */
} fragment_source;

/* Counts the keys of all that `source` has yet to read, into an empty filter, which `source` then
 * uses. */
void fragment_count_keys(fragment_source *source, key_filter *filter);

/* The fragment is valid until the next call. NULL at the end, or after a failure. */
const fragment *fragment_next(fragment_source *source);

#endif
