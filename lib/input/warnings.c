#include "input/warnings.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/observe.h"
#include "base/utf8.h"
#include "input/guess.h"

static const uint32_t remedies[WARNING_KINDS] = {
    [WARNING_NOT_UTF8] = SUFDB_REMEDY_ENCODING,
    [WARNING_REPLACED_CHARACTERS] = SUFDB_REMEDY_RAW,
    [WARNING_UNSUPPORTED_FORMAT] = SUFDB_REMEDY_EXCLUDE,
    [WARNING_JSON_LINES] = SUFDB_REMEDY_FIELD,
};

/* `value` goes with the kind's remedy, and may be empty. */
__attribute__((format(printf, 5, 6))) static void note(warning_log *log, warning_kind kind,
                                                       const char *path, const char *value,
                                                       const char *cause, ...)
{
    logged_warning *warning = &log->kinds[kind];
    if (warning->count++ > 0) {
        return;
    }
    (void)snprintf(warning->path, sizeof warning->path, "%s", path);
    (void)snprintf(warning->value, sizeof warning->value, "%s", value);
    va_list arguments;
    va_start(arguments, cause);
    (void)vsnprintf(warning->cause, sizeof warning->cause, cause, arguments);
    va_end(arguments);
    log->is_due = true;
}

static bool holds(sufdb_bytes text, uint8_t byte)
{
    return memchr(text.data, byte, text.length) != NULL;
}

static void note_not_utf8(warning_log *log, const char *path, const char *likely_encoding)
{
    note(log, WARNING_NOT_UTF8, path, likely_encoding, "not UTF-8, and kept as it is");
}

/* A NUL makes a document binary, and nobody expects that to be UTF-8. */
void warnings_check_record(warning_log *log, const char *path, sufdb_bytes text)
{
    if (utf8_valid_length(text.data, text.length) == text.length) {
        log->has_utf8 = log->has_utf8 || !is_ascii(text.data, text.length);
    } else if (!holds(text, 0)) {
        note_not_utf8(log, path, "WINDOWS-1252");
    }
}

void warnings_note_format(warning_log *log, const char *path, const unsupported_format *format)
{
    if (format->hides_text) {
        note(log, WARNING_UNSUPPORTED_FORMAT, path, "",
             "%s, kept as it is; to read what it holds, %s", format->description, format->advice);
    }
}

void warnings_check_file(warning_log *log, const stream *source, sufdb_bytes text, bool is_guessed)
{
    const char *path = source->name;
    const unsupported_format *format = find_unsupported_format(text);
    const char *utf16 = guess_utf16(text);
    char field[sizeof log->kinds->value];
    if (source->facts->false_mark != NULL) {
        note(log, WARNING_FALSE_MARK, path, "",
             "starts like %s text but is not, and is kept as it is", source->facts->false_mark);
    } else if (format != NULL) {
        warnings_note_format(log, path, format);
    } else if (utf16 != NULL) {
        note_not_utf8(log, path, utf16);
    } else {
        warnings_check_record(log, path, text);
        if (is_guessed && guess_json_lines(path, text, field, sizeof field)) {
            note(log, WARNING_JSON_LINES, path, field,
                 "JSON Lines, but read as one text, with its keys and escapes");
        } else if (!holds(text, '\n') && holds(text, '\r') && !holds(text, 0)) {
            note(log, WARNING_CR_LINES, path, "",
                 "lines end in a bare CR, so grep sees one line; convert them with tr '\\r' '\\n'");
        }
    }
}

void warnings_check_decoding(warning_log *log, const stream *source)
{
    if (source->facts->damaged_encoding != NULL) {
        note(log, WARNING_REPLACED_CHARACTERS, source->name, "",
             "what is not valid %s is replaced by U+FFFD", source->facts->damaged_encoding);
    }
    if (source->facts->doubted_encoding != NULL) {
        note(log, WARNING_CONVERTED_UTF8, source->name, "",
             "seems to be UTF-8, which converting it from %s garbles",
             source->facts->doubted_encoding);
    }
}

void warnings_report(warning_log *log, const sufdb_observer *observer)
{
    for (size_t kind = 0; kind < WARNING_KINDS; kind++) {
        logged_warning *logged = &log->kinds[kind];
        if (logged->count == 0 || logged->is_reported) {
            continue;
        }
        char others[64] = "";
        if (logged->count > 1) {
            (void)snprintf(others, sizeof others, " (and %" PRIu64 " more document%s)",
                           logged->count - 1, logged->count > 2 ? "s" : "");
        }
        sufdb_error warning;
        if (kind == WARNING_NOT_UTF8 && log->has_utf8) { /* one encoding for all would garble it */
            error_set(&warning, SUFDB_OK, 0,
                      "%s%s: %s; other text is UTF-8, so convert just this, as with iconv -f %s",
                      logged->path, others, logged->cause, logged->value);
        } else {
            error_set(&warning, SUFDB_OK, 0, "%s%s: %s", logged->path, others, logged->cause);
            error_set_value(&warning, "%s", logged->value);
            warning.remedies = remedies[kind];
        }
        observe_advice(observer, &warning);
        logged->is_reported = true;
    }
    log->is_due = false;
}
