/* Warnings about text that is indexed, but that searches will not find as its owner expects. Each
 * kind gets one warning, however many documents have it. A zeroed log is empty. */
#ifndef SUFDB_INPUT_WARNINGS_H
#define SUFDB_INPUT_WARNINGS_H

#include "input/stream.h"
#include "input/unsupported.h"

typedef enum {
    WARNING_NOT_UTF8,
    WARNING_FALSE_MARK,
    WARNING_REPLACED_CHARACTERS,
    WARNING_CONVERTED_UTF8,
    WARNING_CR_LINES,
    WARNING_UNSUPPORTED_FORMAT,
    WARNING_JSON_LINES,
    WARNING_KINDS
} warning_kind;

/* All but the count is of the first document. */
typedef struct {
    uint64_t count;
    bool is_reported;
    char path[512];
    char cause[128];
    char value[sizeof((sufdb_error){0}.value)];
} logged_warning;

typedef struct {
    logged_warning kinds[WARNING_KINDS];
    bool has_utf8; /* some document is valid UTF-8, and not all ASCII */
    bool is_due;   /* something is not yet reported */
} warning_log;

/* For a document that is one record of a file. */
void warnings_check_record(warning_log *log, const char *path, sufdb_bytes text);

/* For a document that is all of `source`, which has ended. `is_guessed` if nobody asked for that.
 */
void warnings_check_file(warning_log *log, const stream *source, sufdb_bytes text, bool is_guessed);

/* For a file of that format, which is read as if it were text. */
void warnings_note_format(warning_log *log, const char *path, const unsupported_format *format);

/* For a file of any format that has ended. */
void warnings_check_decoding(warning_log *log, const stream *source);

void warnings_report(warning_log *log, const sufdb_observer *observer);

#endif
