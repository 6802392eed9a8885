/* FASTA and FASTQ. Line breaks and blanks go, and letters become upper case. */
#include "input/sequences.h"

#include <inttypes.h>

#include "input/reader.h"

#define CLEAN_BLOCK 4096

/* Passes over blank and comment lines, and names the record by its header's first word. */
static sufdb_status read_header(sufdb_reader *reader, uint8_t mark, bool *found, sufdb_error *error)
{
    sufdb_bytes line;
    do {
        TRY(lines_next(&reader->lines, &line, error));
        *found = line.data != NULL;
        if (!*found) {
            return SUFDB_OK;
        }
        line = trimmed(line);
    } while (line.length == 0 || line.data[0] == ';');
    if (line.data[0] != mark) {
        return reader_fail(reader, error, "a %s record must start with '%c'",
                           mark == '>' ? "FASTA" : "FASTQ", mark);
    }
    reader->record_line = reader->lines.number;
    line = trimmed((sufdb_bytes){line.data + 1, line.length - 1});
    size_t length = 0;
    while (length < line.length && !is_blank(line.data[length])) {
        length++;
    }
    return length == 0 ? reader_name_by_line(reader, error)
                       : check_memory(bytes_append(&reader->name, line.data, length), error);
}

static sufdb_status append_residues(const sufdb_reader *reader, record_sink *sink, sufdb_bytes part,
                                    sufdb_error *error)
{
    uint8_t clean[CLEAN_BLOCK];
    for (size_t first = 0; first < part.length; first += CLEAN_BLOCK) {
        size_t count = 0;
        for (size_t i = first; i < min_size(first + CLEAN_BLOCK, part.length); i++) {
            const uint8_t byte = part.data[i];
            if (is_residue(byte)) {
                clean[count++] = ascii_upper(byte);
            } else if (byte > ' ' && byte < 0x7F) {
                return reader_fail(reader, error, "'%c' cannot stand in a sequence", byte);
            } else if (!is_blank(byte)) {
                return reader_fail(reader, error, "byte 0x%02X cannot stand in a sequence", byte);
            }
        }
        TRY(sink_append(reader, sink, clean, count, error));
    }
    return SUFDB_OK;
}

/* Reads lines up to the end, or to one that starts with `until`. `*next` says which. */
static sufdb_status read_residues(sufdb_reader *reader, record_sink *sink, int until, int *next,
                                  sufdb_error *error)
{
    for (;;) {
        TRY(lines_peek(&reader->lines, next, error));
        if (*next < 0 || *next == until) {
            return SUFDB_OK;
        }
        do {
            sufdb_bytes part;
            TRY(lines_next_part(&reader->lines, &part, error));
            if (*next != ';') {
                TRY(append_residues(reader, sink, part, error));
            }
        } while (reader->lines.in_line);
    }
}

sufdb_status read_fasta(sufdb_reader *reader, record_sink *sink, bool *found, sufdb_error *error)
{
    int next = 0;
    TRY(read_header(reader, '>', found, error));
    return *found ? read_residues(reader, sink, '>', &next, error) : SUFDB_OK;
}

sufdb_status read_fastq(sufdb_reader *reader, record_sink *sink, bool *found, sufdb_error *error)
{
    TRY(read_header(reader, '@', found, error));
    if (!*found) {
        return SUFDB_OK;
    }
    int next = 0;
    TRY(read_residues(reader, sink, '+', &next, error));
    if (next < 0) {
        return reader_fail(reader, error, "the FASTQ record is cut off before its '+' line");
    }
    sufdb_bytes line;
    TRY(lines_next(&reader->lines, &line, error));
    /* Qualities may start with '@' or '+', so only their number tells where they end. They take no
     * more lines than the bases did, or too few of them could swallow the next header. */
    const uint64_t first_line = reader->lines.number + 1;
    const uint64_t last_line = 2 * reader->lines.number - reader->record_line - 1;
    uint64_t qualities = 0;
    while (qualities < sink->length && line.data != NULL && reader->lines.number < last_line) {
        TRY(lines_next(&reader->lines, &line, error));
        qualities += trimmed(line).length;
    }
    if (qualities != sink->length) {
        reader->lines.number = min_size(first_line, reader->lines.number);
        return reader_fail(reader, error,
                           "the qualities do not match the %" PRIu64 " bases of the FASTQ record",
                           sink->length);
    }
    return SUFDB_OK;
}
