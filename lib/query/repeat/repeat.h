/* The questions about repeats, on a walk that is open already, so that tests can change its plan.
 * sufdb.h says what they answer. */
#ifndef SUFDB_QUERY_REPEAT_REPEAT_H
#define SUFDB_QUERY_REPEAT_REPEAT_H

#include "query/walk/walk.h"

/* For reverse pairs, short documents are matched together, up to `batch_bytes` at a time. */
sufdb_status find_repeats(tree_walk *walk, const sufdb_repeat_options *options,
                          uint32_t batch_bytes, sufdb_stranded_repeat_visitor *visit, void *context,
                          sufdb_error *error);

/* With a `min_documents` of 0, two occurrences anywhere are enough. */
sufdb_status find_longest(tree_walk *walk, uint64_t min_documents, sufdb_span_visitor *visit,
                          void *context, sufdb_error *error);

#endif
