/* What every query command has: the open index, and rows to print, as TSV or as JSON Lines. */
#ifndef SUFDB_TOOLS_SESSION_H
#define SUFDB_TOOLS_SESSION_H

#include "common/command.h"

#define ROW_OPTIONS OPTION_JSON, OPTION_QUIET, OPTION_LIMIT

typedef struct {
    const invocation *call;
    sufdb_index *index;
    sufdb_error error;
    sufdb_content content;
    bool json;
    bool quiet;
    uint64_t limit; /* of rows; 0 for none */
    uint64_t rows;  /* ended so far, printed or not */

    bool in_row;
    uint64_t cached_number; /* one more than the number of `cached`, or 0 */
    sufdb_document_info cached;
    bool cached_name_is_plain;
} session;

/* For the library, which can then spare itself the other results. 0 for all. */
static inline uint64_t rows_wanted(const invocation *call)
{
    return has_option(call, OPTION_QUIET) ? 1 : option_number(call, OPTION_LIMIT);
}

/* Opens the index that is the first operand, or dies. Warns if it has no documents. */
session session_open(const invocation *call);

/* Closes it, and says how many records were left out. The status says whether there was a row. */
exit_status session_close(session *state);

static inline bool session_has_sequences(const session *state)
{
    return state->content != SUFDB_CONTENT_TEXT && state->content != SUFDB_CONTENT_RAW;
}

/* Dies unless a call that was given `&state->error` succeeded. */
static inline void session_require(const session *state, sufdb_status status)
{
    require(status, &state->error);
}

/* Valid until the next call. */
const sufdb_document_info *session_document(session *state, uint64_t number);
uint64_t session_find_document(session *state, sufdb_bytes name);

/* The same without dying if there is none; `state->error` then says so. */
bool session_has_document(session *state, sufdb_bytes name, uint64_t *number);

/* Prints a document's name as a row does. */
void session_print_name(session *state, uint64_t number);

/* Opens a file of patterns or queries, or dies. */
sufdb_reader *session_read(session *state, const char *path, sufdb_input_options options);

/* NULL at the end. */
const sufdb_record *session_next_record(session *state, sufdb_reader *reader);

/* Fields of the current row. `key` names them in JSON. With -q they print nothing. */
void row_text(session *state, const char *key, sufdb_bytes text);
void row_number(session *state, const char *key, uint64_t number);
void row_literal(session *state, const char *key, const char *plain, const char *json);
void row_document(session *state, const char *key, uint64_t number);
void row_place(session *state, sufdb_place place);
void row_span(session *state, const sufdb_span *span);
void row_strand(session *state, bool reverse);

/* Returns whether more rows are wanted. */
bool row_end(session *state);

#endif
