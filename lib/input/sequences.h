/* FASTA and FASTQ: what their parser shares with the guess at a format. */
#ifndef SUFDB_INPUT_SEQUENCES_H
#define SUFDB_INPUT_SEQUENCES_H

#include "base/utf8.h"
#include "input/lines.h"

static inline bool is_residue(uint8_t byte)
{
    return ascii_is_letter(byte) || byte == '*' || byte == '-' || byte == '.';
}

static inline sufdb_bytes trimmed(sufdb_bytes line)
{
    while (line.length > 0 && (is_blank(line.data[0]) || line.data[0] == '\r')) {
        line.data++;
        line.length--;
    }
    while (line.length > 0 && is_blank(line.data[line.length - 1])) {
        line.length--;
    }
    return line;
}

#endif
