/* Compares a working tree with the snapshot that its index has, and drafts the next snapshot. A
 * search, an update and the first build all learn their files in this one way. */
#ifndef SUFDB_SOURCES_SURVEY_H
#define SUFDB_SOURCES_SURVEY_H

#include "sources/record.h"
#include "sources/snapshot.h"
#include "sources/stamp.h"

/* A file whose stamp is not the one in the old snapshot, or that is new. */
typedef struct {
    uint32_t entry; /* in the draft */
    bool is_index;  /* of sufdb's, and so not to be read */
    uint64_t size;
} touched_file;

typedef struct {
    /* The caller sets these, and zeroes the rest. */
    const char *top; /* the real path of the tree's top folder */
    const source_recipe *recipe;
    snapshot old;
    const sufdb_observer *observer; /* hears of what cannot be read, and is gone past */
    bool tells_skips;               /* it also hears of all else that is left out */
    unsigned threads;
    file_time start; /* the file system's clock, if the draft is to be stored */

    snapshot_draft draft;         /* files that were not touched have their old documents */
    VECTOR(touched_file) touched; /* in the draft's order */

    /* The work that an update would save later surveys and their readers. */
    uint64_t outdated_entries;
    uint64_t outdated_bytes;
} tree_survey;

/* Surveys files and folders, given by their paths from the top, in order and none within another.
 * The whole tree is "". A scope's entry in the draft has no parent, and its whole path for a name.
 * A malformed snapshot gives SUFDB_ERROR_DAMAGED without a message. */
sufdb_status survey_run(tree_survey *survey, const char *const *scopes, size_t scope_count,
                        sufdb_error *error);

void survey_free(tree_survey *survey);

#endif
