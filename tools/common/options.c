#include "common/options.h"

#include "sufdb.h"

#define FLAG(name, letter, help)                      \
    {                                                 \
        name, letter, VALUE_NONE, NULL, help, 0, 0, 0 \
    }
#define TAKES(name, letter, kind, value, help)   \
    {                                            \
        name, letter, kind, value, help, 0, 0, 0 \
    }
#define NUMBER(name, letter, help, least, most, preset)            \
    {                                                              \
        name, letter, VALUE_NUMBER, "N", help, least, most, preset \
    }

#define ANY UINT64_MAX
#define ANY_32 UINT32_MAX

static const option_spec specs[OPTION_KINDS] = {
    [OPTION_HELP] = FLAG("help", 0, "show this help"),
    [OPTION_JSON] = FLAG("json", 0, "print JSON Lines"),
    [OPTION_QUIET] = FLAG("quiet", 'q', "print nothing; the exit status answers"),
    [OPTION_LIMIT] = NUMBER("limit", 0, "print at most N rows", 1, ANY, 0),
    [OPTION_THREADS] = NUMBER("threads", 0, "use N threads (default: every core)", 1, 65536, 0),

    [OPTION_PATTERN_FILE] = TAKES(
        "file", 'f', VALUE_PATH, "FILE",
        "take a pattern from each line, or FASTA or FASTQ record, of FILE; - is standard input"),
    [OPTION_HEX] = FLAG("hex", 0, "patterns are hexadecimal bytes"),
    [OPTION_IGNORE_CASE] = FLAG("ignore-case", 'i', "ignore case, by Unicode simple case folding"),
    [OPTION_MISMATCHES] = NUMBER("mismatches", 0, "let up to N bytes differ", 0, ANY_32 - 1, 0),
    [OPTION_EDITS] =
        NUMBER("edits", 0, "let up to N bytes be changed, inserted or deleted", 0, ANY_32 - 1, 0),
    [OPTION_EXACT] = TAKES("exact", 0, VALUE_TEXT, "FROM-TO",
                           "allow no difference at these places, from 1; or at last:N"),
    [OPTION_BOTH_STRANDS] = FLAG("both-strands", 0, "search for the reverse complement too"),
    [OPTION_IUPAC] = FLAG("iupac", 0, "read ambiguity codes such as R and N in the pattern"),
    [OPTION_BED] = FLAG("bed", 0, "print BED6; the score is the number of mismatches"),
    [OPTION_SAM] = FLAG("sam", 0, "print SAM, with a header"),
    [OPTION_HIT_CONTEXT] =
        NUMBER("context", 0, "add the N characters before and after each hit", 0, ANY_32, 0),
    [OPTION_PATTERN] = TAKES("pattern", 'e', VALUE_TEXT, "PATTERN",
                             "list the documents with any of these; may be repeated"),
    [OPTION_ALL] = FLAG("all", 0, "list only the documents that have every pattern"),
    [OPTION_WITHOUT] = TAKES("without", 0, VALUE_TEXT, "PATTERN",
                             "leave out the documents that have this; may be repeated"),
    [OPTION_NEXT_WORDS] = FLAG("words", 0, "show the next word instead of the next character"),
    [OPTION_FASTA] = FLAG("fasta", 0, "print a FASTA record"),
    [OPTION_REGION] = TAKES("region", 0, VALUE_TEXT, "NAME:FROM-TO",
                            "print these bases, from 1, as FASTA; may be repeated"),
    [OPTION_BED_FILE] = TAKES("bed", 0, VALUE_PATH, "FILE",
                              "print each interval of a BED file as FASTA, on its strand"),
    [OPTION_OTHER_STRAND] = FLAG("reverse-complement", 0, "print the reverse complement"),
    [OPTION_STALE] = FLAG("stale", 0, "list the sources that are new, changed or deleted"),
    [OPTION_DEEP] = FLAG("deep", 0, "also prove that the arrays are the suffix tree of the text"),

    [OPTION_REGEXP] =
        TAKES("regexp", 'e', VALUE_TEXT, "REGEX", "search for REGEX; may be repeated"),
    [OPTION_REGEXP_FILE] =
        TAKES("file", 'f', VALUE_PATH, "FILE", "search for the expression on each line of FILE"),
    [OPTION_FIXED] = FLAG("fixed-strings", 'F', "patterns are plain strings"),
    [OPTION_PERL] = FLAG("perl-regexp", 'P', "patterns are PCRE2 expressions (the default)"),
    [OPTION_EXTENDED] =
        FLAG("extended-regexp", 'E', "patterns are POSIX extended expressions, as in GNU grep"),
    [OPTION_SMART_CASE] =
        FLAG("smart-case", 'S', "ignore case unless a pattern has a capital letter"),
    [OPTION_CASE_SENSITIVE] = FLAG("case-sensitive", 0, "undo an earlier -i or -S"),
    [OPTION_MULTILINE] = FLAG("multiline", 'U', "let a match span lines"),
    [OPTION_BYTES] = FLAG("bytes", 0, "take each byte for a character, for text that is not UTF-8"),
    [OPTION_WORD] = FLAG("word-regexp", 'w', "match whole words only"),
    [OPTION_WHOLE_LINE] = FLAG("line-regexp", 'x', "match whole lines only"),
    [OPTION_INVERT] = FLAG("invert-match", 'v', "select the lines that do not match"),
    [OPTION_COUNT_LINES] = FLAG("count", 'c', "print each document's number of selected lines"),
    [OPTION_FILES_WITH] =
        FLAG("files-with-matches", 'l', "print the documents that have a selected line"),
    [OPTION_FILES_WITHOUT] = FLAG("files-without-match", 'L', "print the documents that have none"),
    [OPTION_ONLY_MATCHING] = FLAG("only-matching", 'o', "print each match instead of its line"),
    [OPTION_LINE_NUMBER] = FLAG("line-number", 'n', "print line numbers (the default)"),
    [OPTION_NO_LINE_NUMBER] = FLAG("no-line-number", 'N', "leave out line numbers"),
    [OPTION_NO_NAME] = FLAG("no-filename", 'h', "leave out the documents' names"),
    [OPTION_WITH_NAME] = FLAG("with-filename", 'H', "print the documents' names (the default)"),
    [OPTION_RECURSIVE] = FLAG("recursive", 'r', "search every document (the default)"),
    [OPTION_RECURSIVE_WITH_LINKS] = FLAG("dereference-recursive", 'R', "the same as -r"),
    [OPTION_NO_MESSAGES] =
        FLAG("no-messages", 's', "say nothing of files that are missing or unreadable"),
    [OPTION_COLUMN] = FLAG("column", 0, "print the column of the first match, in bytes from 1"),
    [OPTION_VIMGREP] = FLAG("vimgrep", 0, "print a line for each match, with its line and column"),
    [OPTION_BYTE_OFFSET] =
        FLAG("byte-offset", 'b', "print the offset of each line, or with -o of each match"),
    [OPTION_NULL] = FLAG("null", 'Z', "end each name with a NUL byte, and print it unescaped"),
    [OPTION_MAX_COLUMNS] =
        NUMBER("max-columns", 'M', "leave out the text of lines of N bytes or more", 0, ANY, 0),
    [OPTION_MAX_COUNT] =
        NUMBER("max-count", 'm', "select at most N lines in each document", 0, ANY, 0),
    [OPTION_AFTER] =
        NUMBER("after-context", 'A', "print N lines after each selected one", 0, ANY_32, 0),
    [OPTION_BEFORE] =
        NUMBER("before-context", 'B', "print N lines before each selected one", 0, ANY_32, 0),
    [OPTION_CONTEXT] = NUMBER("context", 'C', "print N lines on both sides", 0, ANY_32, 0),
    [OPTION_AS_TEXT] = FLAG("text", 'a', "print the lines of binary documents too"),
    [OPTION_SKIP_BINARY] = FLAG("no-binary", 'I', "pass over binary documents"),
    [OPTION_GLOB] = TAKES("glob", 'g', VALUE_TEXT, "GLOB",
                          "like --include, or after ! like --exclude; may be repeated"),
    [OPTION_EXCLUDE_FOLDERS] = TAKES("exclude-dir", 0, VALUE_TEXT, "GLOB",
                                     "pass over folders that match GLOB; may be repeated"),
    [OPTION_AS_INDEXED] =
        FLAG("as-indexed", 0, "in a working tree, search the index alone and look at no file"),
    [OPTION_INCLUDE] = TAKES("include", 0, VALUE_TEXT, "GLOB",
                             "search only documents that match GLOB; may be repeated"),
    [OPTION_EXCLUDE_DOCUMENTS] = TAKES("exclude", 0, VALUE_TEXT, "GLOB",
                                       "pass over documents that match GLOB; may be repeated"),
    [OPTION_COLOR] = TAKES("color", 0, VALUE_OPTIONAL_CHOICE, "auto|always|never",
                           "colour the output (default: auto, on a terminal)"),
    [OPTION_EXPLAIN] = FLAG("explain", 0, "say on standard error which plan ran"),
    [OPTION_SCAN] = FLAG("scan", 0, "try every line, without the tree"),

    [OPTION_MIN_LENGTH] = NUMBER("min-length", 0, "the fewest bytes to report", 1, ANY_32, 0),
    [OPTION_MIN_MATCH] = NUMBER("min-length", 0, "the shortest match to report", 1, ANY_32, 20),
    [OPTION_MIN_OVERLAP] =
        NUMBER("min-length", 0, "the shortest match that counts as overlap", 1, ANY_32, 50),
    [OPTION_MIN_DOCS] =
        NUMBER("min-docs", 0, "shared by N documents or more (default: all)", 1, ANY, 0),
    [OPTION_JOB] =
        TAKES("job", 0, VALUE_TEXT, "I/N", "print only share I, from 1, of N shares of the rows"),
    [OPTION_CUT] = TAKES("cut", 0, VALUE_PATH, "DIR",
                         "also write the source files under DIR, without these spans"),
    [OPTION_LENGTH] =
        NUMBER("length", 0, "count the strings of N characters, letters or words", 1, ANY_32, 0),
    [OPTION_WORDS] = FLAG("words", 0, "count sequences of words, whatever white space parts them"),
    [OPTION_HISTOGRAM] = FLAG("histogram", 0, "print how many distinct strings have each count"),
    [OPTION_JOIN_STRANDS] =
        FLAG("both-strands", 0, "count a k-mer and its reverse complement as one"),
    [OPTION_STRING_LIMIT] = NUMBER("limit", 0, "print at most N rows; 0 for all", 0, ANY, 20),
    [OPTION_QUERY] =
        TAKES("query", 0, VALUE_PATH, "FILE", "compare with the text or records of FILE"),
    [OPTION_PAIR_FILE] =
        TAKES("file", 'f', VALUE_PATH, "FILE", "take DOC OFFSET DOC OFFSET from each row of FILE"),
    [OPTION_REVERSE_COMPLEMENT] =
        FLAG("reverse-complement", 0, "find DNA that equals its reverse complement"),
    [OPTION_MAX_LOOP] =
        NUMBER("max-loop", 0, "find hairpins, with a loop of up to N bases", 0, ANY_32, 0),
    [OPTION_BWT] = FLAG("bwt", 0, "add the byte before each suffix, empty at a document's start"),
    [OPTION_DOT] = FLAG("dot", 0, "print a Graphviz graph"),
    [OPTION_LINKS] = FLAG("links", 0, "show suffix links"),
    [OPTION_TRIE] = FLAG("trie", 0, "show the uncompressed suffix trie, of a small index"),
    [OPTION_DEPTH] =
        NUMBER("depth", 0, "go N edges down (default: as far as --limit allows)", 0, ANY_32 - 1, 0),
    [OPTION_NODE_LIMIT] = NUMBER("limit", 0, "show at most N nodes", 1, ANY_32, 400),
    [OPTION_UNIQUE] =
        FLAG("unique", 0,
             "only matches that occur once in the index and once in that strand of the query"),
    [OPTION_MATCH_FORMAT] = TAKES("output", 0, VALUE_CHOICE, "rows|mummer|paf|mgaps",
                                  "the form of the output (default: rows)"),
    [OPTION_CIGAR] = FLAG("cigar", 0, "add a cg tag to each row of PAF"),
    [OPTION_PLOT] = TAKES("plot", 0, VALUE_PATH, "FILE.svg", "also draw a dot plot"),
    [OPTION_SPANS] = FLAG("spans", 0, "print the shared passages and where they come from"),
    [OPTION_WHOLE] = FLAG("whole", 0, "count a match of a whole query or document, however short"),
    [OPTION_OVERLAP_OUTPUT] =
        TAKES("output", 0, VALUE_CHOICE, "rows|clean|leaked",
              "print rows, or the records without or with a match (default: rows)"),
    [OPTION_WALK] =
        FLAG("walk", 0, "follow suffix links at every byte: the same result, usually slower"),

    [OPTION_OUTPUT] = TAKES("output", 'o', VALUE_PATH, "FILE", "the file to write"),
    [OPTION_FORMAT] =
        TAKES("format", 0, VALUE_CHOICE, "auto|text|raw|fasta|fastq|jsonl|lines",
              "how to read the files (default: auto; in a change, as the index remembers)"),
    [OPTION_FIELD] = TAKES("field", 0, VALUE_TEXT, "NAME",
                           "read this field of JSON records; a.b is nested; may be repeated"),
    [OPTION_ID_FIELD] = TAKES("id-field", 0, VALUE_TEXT, "NAME",
                              "name each JSON record by this field instead of PATH:LINE"),
    [OPTION_NORMALIZE] =
        FLAG("normalize", 0,
             "index the text without differences of case, form, spacing and punctuation"),
    [OPTION_ENCODING] = TAKES("encoding", 0, VALUE_TEXT, "NAME",
                              "convert files from this encoding, unless they are marked"),
    [OPTION_ALPHABET] = TAKES("alphabet", 0, VALUE_CHOICE, "auto|dna|rna|protein",
                              "what the sequences are (default: the index's, or a guess)"),
    [OPTION_KEEP_GOING] =
        FLAG("keep-going", 0, "leave out broken files and bad records, with a warning"),
    [OPTION_INCLUDE_FILES] =
        TAKES("include", 0, VALUE_TEXT, "GLOB", "take only the files that match; may be repeated"),
    [OPTION_FOLLOW] = FLAG("follow", 0, "follow symbolic links; each file is indexed once"),
    [OPTION_GITIGNORE] = FLAG("gitignore", 0, "pass over the files that git ignores"),
    [OPTION_NO_COMPACT] =
        FLAG("no-compact", 0, "only append: merge no segments, and reclaim no removed text"),
    [OPTION_EXCLUDE] = TAKES("exclude", 0, VALUE_TEXT, "GLOB",
                             "pass over files and folders that match; may be repeated"),
    [OPTION_FILES_FROM] = TAKES("files-from", 0, VALUE_PATH, "FILE",
                                "index the paths in FILE, one a line or parted by NUL"),
    [OPTION_MEMORY] = TAKES("memory", 0, VALUE_SIZE, "SIZE",
                            "stay within SIZE, as 512M or 8G (default: 3/4 of what is available)"),
    [OPTION_SHARD] = TAKES("shard", 0, VALUE_TEXT, "I/N",
                           "index only share I, from 1, of N shares of the files"),
    [OPTION_ALGORITHM] = TAKES("algorithm", 0, VALUE_CHOICE, "sort|ukkonen",
                               "how to build; the index is the same (default: sort)"),
    [OPTION_BUCKET] =
        NUMBER("bucket", 0, "store the nodes with over N leaves; with --small, 8192 unless given",
               1, SUFDB_MAX_BUCKET, SUFDB_DEFAULT_BUCKET),
    [OPTION_SMALL] = FLAG("small", 0, "use the compressed layout, about a seventh of the size"),
    [OPTION_FAST] = FLAG("fast", 0, "use the plain layout, which is the quickest to query"),
    [OPTION_VERBOSE] = FLAG("verbose", 'v', "list what is skipped or changed"),
    [OPTION_SILENT] = FLAG("quiet", 'q', "print no progress and no summary"),
};

const option_spec *option_spec_of(option_id id)
{
    return &specs[id];
}
