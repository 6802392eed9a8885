/* Text that is indexed as it is, but that searches will not find as its owner expects. Each kind
 * gets one warning, however many files have it. A zeroed log is empty. */
#ifndef SUFDB_INPUT_ODDITIES_H
#define SUFDB_INPUT_ODDITIES_H

#include "sufdb.h"

typedef enum {
    ODDITY_ENCODING,
    ODDITY_CR_LINES,
    ODDITY_OTHER_COMPRESSION,
    ODDITY_KINDS
} oddity;

typedef struct {
    struct {
        uint64_t count; /* of documents */
        bool is_reported;
        const char *detail;
        char first_path[512];
    } seen[ODDITY_KINDS];
    bool is_due; /* something is not yet reported */
} oddity_log;

void oddities_inspect(oddity_log *log, const char *path, sufdb_bytes text, bool is_whole_file);
void oddities_report(oddity_log *log, const sufdb_observer *observer);

/* "UTF-16LE" or "UTF-16BE" if the text starts as if it were that, or NULL. */
const char *guess_utf16(sufdb_bytes text);

#endif
