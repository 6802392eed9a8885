/* sufdb: asks questions of an index. */
#include "query/commands.h"

#define ROW_OPTIONS OPTION_JSON, OPTION_QUIET, OPTION_LIMIT
#define PATTERN_OPTIONS \
    OPTION_PATTERN_FILE, OPTION_ENCODING, OPTION_HEX, OPTION_IGNORE_CASE, ROW_OPTIONS
#define INEXACT_OPTIONS OPTION_MISMATCHES, OPTION_BOTH_STRANDS, OPTION_IUPAC
#define QUERY_FILE_OPTIONS OPTION_FORMAT, OPTION_FIELD, OPTION_ENCODING

static const command_spec commands[] = {
    {.name = "count",
     .operands = "INDEX PATTERN",
     .min_operands = 1,
     .max_operands = 2,
     .summary = "count a pattern's occurrences",
     .details = "Prints the number of occurrences, overlapping ones included. The time does not "
                "depend on that number. With -f each row starts with its pattern, and answers are "
                "flushed before more input is awaited.",
     .example = "code.sufdb 'mutex_lock('",
     .run = run_count,
     .options = {PATTERN_OPTIONS, INEXACT_OPTIONS, OPTION_THREADS}},
    {.name = "contains",
     .operands = "INDEX PATTERN",
     .min_operands = 1,
     .max_operands = 2,
     .summary = "say whether a pattern occurs",
     .details = "Prints yes or no.",
     .example = "logs.sufdb -f request-ids.txt",
     .run = run_contains,
     .options = {PATTERN_OPTIONS, INEXACT_OPTIONS, OPTION_THREADS}},
    {.name = "locate",
     .operands = "INDEX PATTERN",
     .min_operands = 1,
     .max_operands = 2,
     .summary = "list a pattern's occurrences",
     .details = "Prints DOC OFFSET for each occurrence. --mismatches adds their number, and "
                "--both-strands a last column, + or -. Offsets are always on the forward strand.",
     .example = "genome.sufdb --both-strands --mismatches 2 GATTACAGATTACA",
     .run = run_locate,
     .options = {PATTERN_OPTIONS, INEXACT_OPTIONS, OPTION_BED}},
    {.name = "prefix",
     .operands = "INDEX PATTERN",
     .min_operands = 1,
     .max_operands = 2,
     .summary = "list the documents that start with a pattern",
     .details = "Prints DOC for each document that starts with the pattern.",
     .example = "code.sufdb '#!/bin/sh'",
     .run = run_prefix,
     .options = {PATTERN_OPTIONS, INEXACT_OPTIONS}},
    {.name = "suffix",
     .operands = "INDEX PATTERN",
     .min_operands = 1,
     .max_operands = 2,
     .summary = "list the documents that end with a pattern",
     .details = "Prints DOC for each document that ends with the pattern. A text document's last "
                "line ending may be left out.",
     .example = "code.sufdb '#endif'",
     .run = run_suffix,
     .options = {PATTERN_OPTIONS, INEXACT_OPTIONS}},
    {.name = "docs",
     .operands = "INDEX [PATTERN]",
     .min_operands = 1,
     .max_operands = 2,
     .summary = "list the documents that hold a pattern, or all",
     .details = "Prints DOC COUNT for each document that holds the pattern, or without one DOC "
                "LENGTH for every document.",
     .example = "code.sufdb -i todo",
     .run = run_docs,
     .options = {PATTERN_OPTIONS, INEXACT_OPTIONS}},
    {.name = "next",
     .operands = "INDEX PATTERN",
     .min_operands = 1,
     .max_operands = 2,
     .summary = "show what follows a pattern",
     .details = "Prints CHARACTER COUNT for each character that follows the pattern, the most "
                "frequent first.",
     .example = "books.sufdb 'once upon a '",
     .run = run_next,
     .options = {PATTERN_OPTIONS}},
    {.name = "extract",
     .operands = "INDEX DOC [OFFSET [LENGTH]]",
     .min_operands = 2,
     .max_operands = 4,
     .summary = "print a document, or a part of one",
     .details = "Prints the bytes themselves, from OFFSET and up to LENGTH of them. On a terminal "
                "control bytes are escaped.",
     .example = "genome.sufdb chr1 1000 200 --fasta",
     .run = run_extract,
     .options = {OPTION_FASTA, OPTION_JSON}},
    /*MORE*/
    {.name = "info",
     .operands = "INDEX",
     .min_operands = 1,
     .max_operands = 1,
     .summary = "describe an index",
     .details = "Prints what the index holds, its size, and a digest of its documents and trees.",
     .example = "code.sufdb --json",
     .run = run_info,
     .options = {OPTION_JSON}},
};

int main(int argc, char **argv)
{
    static const program_spec program = {
        .name = "sufdb",
        .summary = "query a suffix-tree index",
        .details =
            "Answers questions from an index that sufdb-index has built. INDEX is a file, or "
            "a folder whose *.sufdb files are read as one. Rows are tab-separated, in "
            "document order and then by offset; offsets count bytes from 0. Options may stand "
            "anywhere, and -- ends them. The exit status is 0 if something was found, 1 if "
            "nothing was, and 2 after an error.",
        .commands = commands,
        .command_count = sizeof commands / sizeof *commands,
        .sibling = "sufdb-index",
        .sibling_commands = " build add remove update compact pack unpack ",
    };
    return program_main(&program, argc, argv);
}
