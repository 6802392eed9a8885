#include "build/kind.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/observe.h"
#include "input/guess.h"
#include "sources/selection.h"

/* What the start of one file shows. */
typedef struct {
    bool is_sequences;
    bool is_text; /* an empty file is neither, and nor is one that was left out */
    bool is_doubtful;
} glimpse;

static sufdb_status look_at(reading *state, listed_file *file, glimpse *seen)
{
    const input_file input = reading_input(state, file);
    sufdb_reader *reader = NULL;
    sufdb_error cause;
    sufdb_status status = reader_open(&input, NULL, &state->builder->warnings, &reader, &cause);
    *seen = (glimpse){0};
    if (status != SUFDB_OK) {
        sufdb_reader_close(reader);
        return reading_leave_out(state, file, &cause);
    }
    seen->is_sequences = format_is_sequences(reader->format);
    seen->is_text = !seen->is_sequences && !reader_is_empty(reader);
    seen->is_doubtful = reader->guess_is_doubtful;
    if (file->is_stream && vector_push(&state->pipes, (held_pipe){file->root, reader})) {
        return SUFDB_OK;
    }
    sufdb_reader_close(reader);
    return check_memory(!file->is_stream, state->error);
}

/* Sequences, if there are some and all other files are empty or their companions. The guess is in
 * doubt if no file shows beyond doubt that it is right. */
static sufdb_status guess_kind(reading *state, corpus_kind *kind)
{
    const char *doubtful = NULL;
    bool is_certain = false;
    *kind = CORPUS_TEXT;
    for (size_t i = 0; i < state->files->count; i++) {
        listed_file *file = &state->files->items[i];
        if (file->action != FILE_READ) {
            continue;
        }
        glimpse seen;
        TRY(look_at(state, file, &seen));
        if (seen.is_text && !is_companion_name(file->path)) {
            *kind = CORPUS_TEXT;
            doubtful = seen.is_doubtful && state->files->count == 1 ? file->path : NULL;
            is_certain = false;
            break;
        }
        if (seen.is_sequences) {
            *kind = CORPUS_SEQUENCES;
            doubtful = doubtful == NULL && seen.is_doubtful ? file->path : doubtful;
            is_certain |= !seen.is_doubtful;
        }
    }
    if (doubtful != NULL && !is_certain) {
        observe_warning(&state->builder->options.observer, SUFDB_REMEDY_FORMAT,
                        *kind == CORPUS_TEXT ? "%s is read as text, but could be FASTA or FASTQ"
                                             : "%s is read as sequences, but could be text",
                        doubtful);
    }
    return SUFDB_OK;
}

static sufdb_status follow_format(const reading *state, sufdb_format format)
{
    return format != SUFDB_FORMAT_AUTO
               ? builder_set_kind(state->builder, corpus_kind_of(format), state->error)
               : SUFDB_OK;
}

sufdb_status kind_settle(reading *state)
{
    sufdb_builder *builder = state->builder;
    TRY(follow_format(state, named_format(&builder->options.input)));
    bool reads_any = false;
    for (size_t i = 0; i < state->files->count; i++) {
        const listed_file *file = &state->files->items[i];
        if (file->action == FILE_READ) {
            reads_any = true;
            TRY(follow_format(state, recipe_of_root(&builder->sources, file->root)->format));
        }
    }
    if (!builder->kind_is_known && reads_any) {
        corpus_kind kind = CORPUS_TEXT;
        TRY(guess_kind(state, &kind));
        TRY(builder_set_kind(builder, kind, state->error));
    }
    return builder->contents.header.kind == CORPUS_SEQUENCES
               ? drop_companions(state->files, &builder->options.observer, state->error)
               : SUFDB_OK;
}

void mixture_note(mixture *seen, const char *path, sufdb_bytes text)
{
    const format_guess guess = guess_sequences(text);
    if (format_is_sequences(guess.format) && guess.rival != SUFDB_FORMAT_TEXT) {
        seen->sequences = seen->sequence_count++ == 0 ? path : seen->sequences;
    } else if (text.length > 0 && (seen->other == NULL || is_companion_name(seen->other))) {
        seen->other = path;
    }
}

void mixture_report(const mixture *seen, const sufdb_observer *observer)
{
    if (seen->sequence_count == 0) {
        return;
    }
    char more[48] = "";
    if (seen->sequence_count > 1) {
        (void)snprintf(more, sizeof more, " (and %" PRIu64 " more)", seen->sequence_count - 1);
    }
    if (seen->other != NULL) {
        observe_warning(observer, SUFDB_REMEDY_FORMAT | SUFDB_REMEDY_EXCLUDE,
                        "%s%s is read as text too, with its line ends and headers, since %s is "
                        "neither FASTA nor FASTQ",
                        seen->sequences, more, seen->other);
    } else {
        observe_warning(observer, 0,
                        "the index holds text, so %s%s is read as text too, with its line ends and "
                        "headers",
                        seen->sequences, more);
    }
}
