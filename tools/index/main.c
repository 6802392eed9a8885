/* sufdb-index: writes indexes. */
#include "index/commands.h"

#define INPUT_OPTIONS \
    OPTION_FORMAT, OPTION_FIELD, OPTION_ENCODING, OPTION_EXCLUDE, OPTION_FILES_FROM
#define WORK_OPTIONS OPTION_THREADS, OPTION_MEMORY, OPTION_SILENT

static const command_spec commands[] = {
    {.name = "build",
     .operands = "-o INDEX PATH...",
     .max_operands = UNLIMITED,
     .summary = "index files, folders or standard input",
     .details =
         "Builds the suffix tree of files, folders, and standard input for -. It replaces an "
         "older index, never another kind of file. Folders are walked in byte order, past "
         "links and version-control folders. gzip and zstd are unpacked. The format auto is "
         "JSON Lines given --field, sequences if every file is FASTA or FASTQ, and otherwise "
         "text, which drops a byte-order mark and converts UTF-16; raw keeps every byte.",
     .example = "-o code.sufdb --exclude '*.o' src include",
     .run = run_build,
     .options = {OPTION_OUTPUT, INPUT_OPTIONS, OPTION_SHARD, OPTION_ALGORITHM, OPTION_BUCKET,
                 OPTION_VERBOSE, WORK_OPTIONS}},
    /*MORE*/
};

int main(int argc, char **argv)
{
    static const program_spec program = {
        .name = "sufdb-index",
        .summary = "build and change suffix-tree indexes",
        .details =
            "Writes the indexes that sufdb queries. Whatever goes wrong, an index stays as it "
            "was or has the whole change, and readers never see a mix. Options may stand "
            "anywhere, and -- ends them. The exit status is 0 when done and 2 after an error.",
        .commands = commands,
        .command_count = sizeof commands / sizeof *commands,
        .sibling = "sufdb",
        .sibling_commands = " contains count locate prefix suffix docs extract grep next "
                            "longest-repeat repeats common lce palindromes suffixes tree match "
                            "overlap duplicates info verify ",
    };
    messages_init(program.name, NULL);
    return program_main(&program, argc, argv);
}
