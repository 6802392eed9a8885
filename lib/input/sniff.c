/* Tells sequences from text by a file's first bytes. */
#include "input/reader.h"
#include "input/sequences.h"

#define LONG_READ 4096 /* residues; its qualities may lie beyond what is seen */

/* All residues, or mostly bases: then a stray byte gets its error instead of making it text. */
static bool looks_like_sequence(sufdb_bytes line)
{
    size_t residues = 0;
    size_t bases = 0;
    for (size_t i = 0; i < line.length; i++) {
        residues += is_residue(line.data[i]);
        bases += line.data[i] != 0 && strchr("ACGTUN", ascii_upper(line.data[i])) != NULL;
    }
    return residues == line.length || bases * 10 >= line.length * 7;
}

static sufdb_bytes take_line(sufdb_bytes *text)
{
    size_t length = 0;
    while (length < text->length && text->data[length] != '\n' && text->data[length] != '\r') {
        length++;
    }
    const sufdb_bytes line = trimmed((sufdb_bytes){text->data, length});
    length += length < text->length;
    *text = (sufdb_bytes){text->data + length, text->length - length};
    return line;
}

sufdb_format sniff_sequences(sufdb_bytes start)
{
    sufdb_bytes header = {0};
    while (start.length > 0 && (header.length == 0 || header.data[0] == ';')) {
        header = take_line(&start);
    }
    if (header.length == 0 || (header.data[0] != '>' && header.data[0] != '@')) {
        return SUFDB_FORMAT_TEXT;
    }
    const bool is_fasta = header.data[0] == '>';
    size_t residues = 0;
    while (start.length > 0) {
        const sufdb_bytes line = take_line(&start);
        if (line.length == 0 || (is_fasta && (line.data[0] == ';' || line.data[0] == '>'))) {
            continue;
        }
        if (!is_fasta && line.data[0] == '+') {
            return SUFDB_FORMAT_FASTQ;
        }
        if (!looks_like_sequence(line)) {
            return SUFDB_FORMAT_TEXT;
        }
        if (is_fasta) {
            return SUFDB_FORMAT_FASTA;
        }
        residues += line.length;
    }
    if (is_fasta) { /* headers alone; with a space after the mark they are quoted mail */
        return header.length > 1 && !is_blank(header.data[1]) ? SUFDB_FORMAT_FASTA
                                                              : SUFDB_FORMAT_TEXT;
    }
    return residues >= LONG_READ ? SUFDB_FORMAT_FASTQ : SUFDB_FORMAT_TEXT;
}
