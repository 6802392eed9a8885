/* A batch is the documents of one call that adds them: what it is recorded as, and in
 * which format. */
#ifndef SUFDB_BUILD_BATCH_H
#define SUFDB_BUILD_BATCH_H

#include "build/intake.h"

/* Records a batch with the builder's options and these roots, lists its files in `state`, and
 * settles their format. */
sufdb_status batch_begin(intake *state, const char *const *paths, size_t path_count,
                         sufdb_error *error);

#endif
