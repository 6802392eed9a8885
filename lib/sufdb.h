/* libsufdb: a generalized suffix tree, built once and queried from a memory-mapped file.
 *
 * This header is the library's reference. Read these first:
 *
 * - A function that can fail returns a sufdb_status and, on failure, fills in `error`, which may be
 *   NULL. The library never prints or exits, and has no global state.
 * - An open index is safe to share among threads. Other handles belong to one thread at a time.
 * - Every query answers as one tree over all documents would, however the index is divided into
 *   segments and files. Only the node cursor needs one segment without removed documents.
 * - Text and names are bytes with a length, never C strings: all 256 values are ordinary. Offsets
 *   and lengths count bytes from 0, and no result crosses from one document to the next.
 * - Results arrive through a visitor, on the calling thread, in document order and then by offset
 *   unless a function says otherwise. A visitor returns false to stop early, which is no error.
 *   What it is handed lasts for that call; text and names of an index last until it is closed.
 * - Zero an options struct for the defaults, or pass NULL. `reserved` fields that are not zero are
 *   refused.
 * - An index file must not be truncated or overwritten by other programs while it is open, as with
 *   any mapped file. Replacing it by rename, and every function here, is safe.
 * - Queries bound all that they read, and report SUFDB_ERROR_DAMAGED when a bound fails, but they
 *   read no checksums. Call sufdb_verify on an index that has travelled. */
#ifndef SUFDB_H
#define SUFDB_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SUFDB_API __attribute__((visibility("default")))

/* ---- Basics ---------------------------------------------------------------------------------- */

/* This header's release. A minor release only adds to the interface. */
#define SUFDB_VERSION_MAJOR 1
#define SUFDB_VERSION_MINOR 1
#define SUFDB_VERSION_PATCH 0

/* The same as one number, for #if: release 1.2.3 is 10203. Release 1.0 defines none of these. */
#define SUFDB_VERSION_NUMBER \
    (SUFDB_VERSION_MAJOR * 10000 + SUFDB_VERSION_MINOR * 100 + SUFDB_VERSION_PATCH)

/* The release of the library that is loaded, such as "1.1.0". It may be later than the header's. */
SUFDB_API const char *sufdb_version(void);

typedef enum {
    SUFDB_OK = 0,
    SUFDB_ERROR_ARGUMENT = 1,  /* the call makes no sense: an empty pattern, no such document */
    SUFDB_ERROR_SYSTEM = 2,    /* the system refused: a missing file, a full disk */
    SUFDB_ERROR_MEMORY = 3,    /* an allocation failed */
    SUFDB_ERROR_INPUT = 4,     /* an input file is malformed or cut off */
    SUFDB_ERROR_LIMIT = 5,     /* past a stated limit or the memory budget */
    SUFDB_ERROR_NOT_INDEX = 6, /* an empty file, or one of another kind */
    SUFDB_ERROR_VERSION = 7,   /* written by a later release */
    SUFDB_ERROR_DAMAGED = 8,   /* an index or pack that is truncated or corrupt */
    SUFDB_ERROR_SEGMENTED = 9, /* the question needs one tree: compact the index */
    SUFDB_ERROR_BUSY = 10,     /* another process is writing this index */
    SUFDB_ERROR_CANCELLED = 11 /* the observer asked for that */
} sufdb_status;

/* What would get past an error or a warning. Messages name no option of any program: a program
 * words these bits in its own terms. */
typedef enum {
    SUFDB_REMEDY_ENCODING = 1 << 0,      /* name the input's encoding */
    SUFDB_REMEDY_FORMAT = 1 << 1,        /* name the input's format */
    SUFDB_REMEDY_FIELD = 1 << 2,         /* name the field of the JSON records */
    SUFDB_REMEDY_ALPHABET = 1 << 3,      /* name the alphabet of the sequences */
    SUFDB_REMEDY_MORE_MEMORY = 1 << 4,   /* raise the memory budget */
    SUFDB_REMEDY_LESS_MEMORY = 1 << 5,   /* lower it: the system has less to give */
    SUFDB_REMEDY_LARGER_BUCKET = 1 << 6, /* raise the bucket size */
    SUFDB_REMEDY_RAW = 1 << 7,           /* read the input as SUFDB_FORMAT_RAW */
    SUFDB_REMEDY_EXCLUDE = 1 << 8,       /* exclude the file */
    SUFDB_REMEDY_FOLLOW_LINKS = 1 << 9,
    SUFDB_REMEDY_KEEP_GOING = 1 << 10,
    SUFDB_REMEDY_MIN_LENGTH = 1 << 11, /* raise the minimum length */
    SUFDB_REMEDY_LIMIT = 1 << 12,      /* ask for fewer results */
    SUFDB_REMEDY_COMPACT = 1 << 13,    /* these four: call the function of that name */
    SUFDB_REMEDY_UNPACK = 1 << 14,
    SUFDB_REMEDY_VERIFY = 1 << 15,
    SUFDB_REMEDY_REMOVE = 1 << 16,
    SUFDB_REMEDY_INIT = 1 << 17,     /* call sufdb_worktree_init */
    SUFDB_REMEDY_UPDATE = 1 << 18,   /* call sufdb_update */
    SUFDB_REMEDY_MULTILINE = 1 << 19 /* let matches span lines */
} sufdb_remedy;

typedef struct {
    sufdb_status status;
    char message[984]; /* one sentence; may quote names as they are, control bytes included */
    uint32_t remedies; /* sufdb_remedy bits */
    char value[32];    /* for the lowest remedy, such as "UTF-16LE" or "24M"; or empty */
} sufdb_error;

typedef struct {
    const uint8_t *data;
    size_t length;
} sufdb_bytes;

/* The length of the UTF-8 character that `text` starts with, or 0 if it starts with none. */
SUFDB_API size_t sufdb_character_length(sufdb_bytes text);

/* ---- Reading input files --------------------------------------------------------------------- */

typedef enum {
    SUFDB_FORMAT_AUTO = 0, /* JSON Lines given a field; else sequences if all are; else text */
    SUFDB_FORMAT_TEXT = 1, /* a document a file; unpacked, and converted if marked or told */
    SUFDB_FORMAT_RAW = 2,  /* a document a file, byte for byte */
    SUFDB_FORMAT_FASTA = 3,
    SUFDB_FORMAT_FASTQ = 4,
    SUFDB_FORMAT_JSONL = 5,
    SUFDB_FORMAT_LINES = 6, /* a record for each line that is not empty; nameless in a reader */
    /* FASTA or FASTQ if the first line that is no comment is a header, and otherwise lines. Unlike
     * AUTO it reads no further to tell, so a co-process is not kept waiting. Readers only. */
    SUFDB_FORMAT_PATTERNS = 7
} sufdb_format;

typedef struct {
    sufdb_format format;
    const char *field;    /* of a JSON record, with dots for nesting; default "text" */
    const char *encoding; /* an iconv name, for input without a byte-order mark */
    /* Fields to read after `field`, each joined on by a line feed. NULL ends the list. */
    const char *const *more_fields;
    /* Leave out a bad record, and in a build a broken or unreadable file, instead of failing. The
     * observer hears of each. */
    bool keep_going;
    const char *id_field; /* a string or number that names a JSON record, instead of PATH:LINE */
    uint64_t reserved[1];
} sufdb_input_options;

typedef enum {
    SUFDB_SKIP_EXCLUDED = 0,
    SUFDB_SKIP_VERSION_CONTROL = 1,
    SUFDB_SKIP_LINK = 2,
    SUFDB_SKIP_SPECIAL = 3, /* a pipe, socket or device inside a folder */
    SUFDB_SKIP_INDEX = 4,   /* the index being written */
    SUFDB_SKIP_REPEATED = 5,
    /* The rest go to `left_out` alone: callers of release 1.0 know only the reasons above. */
    SUFDB_SKIP_VANISHED = 6,     /* deleted between being listed and being read */
    SUFDB_SKIP_COMPANION = 7,    /* another tool's index of a genome, such as its .fai */
    SUFDB_SKIP_BROKEN = 8,       /* with `keep_going`: a file that is broken or unreadable ... */
    SUFDB_SKIP_RECORD = 9,       /* ... or one bad record, whose path is PATH:LINE */
    SUFDB_SKIP_OTHER_INDEX = 10, /* found in a folder or a list */
    SUFDB_SKIP_IGNORED = 11      /* by git's rules */
} sufdb_skip_reason;

/* How long work reports. Any member may be NULL. Calls come from the calling thread. */
typedef struct {
    void *context;
    void (*warning)(void *context, const char *message);
    void (*skipped)(void *context, const char *path, sufdb_skip_reason reason);
    /* `phase` is a constant string. `total` is 0 where it is not known. */
    void (*progress)(void *context, const char *phase, uint64_t done, uint64_t total);
    /* New files have no name until they are whole. On file systems that cannot do that, this
     * gives the temporary name, and later NULL, so that a signal handler can remove the file. */
    void (*temporary_file)(void *context, const char *path);
    /* If set, called instead of `warning`, with the remedies too. The status is SUFDB_OK. */
    void (*advice)(void *context, const sufdb_error *warning);
    /* If set, called instead of `skipped`, with any reason, those of later releases included.
     * `cause` is NULL unless an error was passed over. */
    void (*left_out)(void *context, const char *path, sufdb_skip_reason reason,
                     const sufdb_error *cause);
    /* Builds and queries ask this often, and from any thread. Once it is true it must stay so. They
     * then end with SUFDB_ERROR_CANCELLED, most of them early. A build writes nothing, and what a
     * query has visited since then is not to be used. */
    bool (*is_cancelled)(void *context);
    uint64_t reserved[1];
} sufdb_observer;

typedef struct sufdb_reader sufdb_reader;

typedef struct {
    sufdb_bytes name;
    sufdb_bytes text;
    uint64_t line; /* where it starts in the file, from 1 */
} sufdb_record;

/* Reads one file, or standard input for "-", as the indexer would: gzip, zstd, xz and bzip2 are
 * unpacked, and text becomes UTF-8. The strings in `options` must outlive the reader. */
SUFDB_API sufdb_status sufdb_reader_open(const char *path, const sufdb_input_options *options,
                                         const sufdb_observer *observer, sufdb_reader **reader,
                                         sufdb_error *error);

/* The format in use; never SUFDB_FORMAT_AUTO or SUFDB_FORMAT_PATTERNS. */
SUFDB_API sufdb_format sufdb_reader_format(const sufdb_reader *reader);

/* Sets `*record` to the next one, valid until the next call, or to NULL at the end. */
SUFDB_API sufdb_status sufdb_reader_next(sufdb_reader *reader, const sufdb_record **record,
                                         sufdb_error *error);

/* Those of the last record, one for each base and valid as long; empty unless it is FASTQ. */
SUFDB_API sufdb_bytes sufdb_reader_qualities(const sufdb_reader *reader);

/* For lines and sequences: whether the next call may have to wait for a pipe or a terminal. */
SUFDB_API bool sufdb_reader_may_wait(const sufdb_reader *reader);

SUFDB_API void sufdb_reader_close(sufdb_reader *reader);

/* ---- Opening an index ------------------------------------------------------------------------ */

typedef struct sufdb_index sufdb_index;

/* Maps an index file, or a folder's *.sufdb files as one index: in name order, but one build's
 * shards by their numbers. Reads a few pages whatever the size, and needs no write permission. */
SUFDB_API sufdb_status sufdb_open(const char *path, sufdb_index **index, sufdb_error *error);

/* Accepts NULL. */
SUFDB_API void sufdb_close(sufdb_index *index);

/* Threads for the queries that can use several; 0, the default, is every core. Call it before the
 * index is shared. */
SUFDB_API void sufdb_set_threads(sufdb_index *index, unsigned threads);

/* Likewise the memory budget, in bytes, for the queries that read the whole index: repeats,
 * duplicates, frequent strings, the longest repeated or shared ones, and suffixes. 0, the default,
 * follows the machine's limits. Those queries unpack a small index, at 5 bytes for each of its
 * text, and keep that until it is closed: in memory if half of the budget holds it, and otherwise
 * in nameless files in TMPDIR. */
SUFDB_API void sufdb_set_memory(sufdb_index *index, uint64_t memory);

/* Likewise, this waives the promise that the text in a visitor's results lasts until the index is
 * closed: it then lasts for that call. A small index has to hold all text that is to last, so only
 * with this does its memory stay bounded in a scan. Names still last, and so does the text from
 * sufdb_get_document, sufdb_extract and the node cursor. */
SUFDB_API void sufdb_set_transient_text(sufdb_index *index, bool is_transient);

/* Likewise who hears the queries' warnings and progress, on the thread that asked. It is copied. */
SUFDB_API sufdb_status sufdb_set_observer(sufdb_index *index, const sufdb_observer *observer,
                                          sufdb_error *error);

/* Another handle on an open index, with its own threads, memory budget and observer, which start as
 * the original's. So one query can be watched or cancelled while others run. It maps and unpacks
 * nothing anew. Close it before the original. */
SUFDB_API sufdb_status sufdb_share(const sufdb_index *index, sufdb_index **shared,
                                   sufdb_error *error);

/* In DNA and RNA, T and U are one base in every query, and results show the letter that the index
 * stores. Where an index or folder stores both, a query that cannot take them for one warns the
 * observer, with SUFDB_REMEDY_COMPACT. */
typedef enum {
    SUFDB_CONTENT_TEXT = 0, /* spans keep UTF-8 characters whole */
    SUFDB_CONTENT_RAW = 1,
    SUFDB_CONTENT_DNA = 2, /* sequences are upper case, and queries are folded to it */
    SUFDB_CONTENT_RNA = 3,
    SUFDB_CONTENT_PROTEIN = 4
} sufdb_content;

/* How a tree is stored. Every query gives the same answers on both. */
typedef enum {
    SUFDB_LAYOUT_DEFAULT =
        0,                 /* that of the index being changed or converted; for a new one, fast */
    SUFDB_LAYOUT_FAST = 1, /* about six times the text */
    SUFDB_LAYOUT_SMALL = 2 /* slower, and for large code, prose or DNA smaller than the text */
} sufdb_layout;

typedef struct {
    uint32_t format_version;
    sufdb_content content;
    uint64_t documents;
    uint64_t bytes;
    uint64_t removed_bytes; /* still stored, until the index is compacted */
    uint64_t files;
    uint64_t file_bytes;
    uint64_t segments;
    uint64_t nodes; /* stored ones: the root, and shallow ones with more than `bucket` leaves */
    uint64_t edges; /* that leave stored nodes */
    uint32_t bucket;
    uint32_t shard; /* where one shard is open alone, which of how many; otherwise 0 */
    uint32_t shard_count;
    char digest[36]; /* 32 hexadecimal digits over the names, the bytes and the trees */
    bool is_normalized;
    sufdb_layout layout; /* SUFDB_LAYOUT_DEFAULT for a folder that has both */
    uint64_t reserved[7];
} sufdb_info;

SUFDB_API void sufdb_get_info(const sufdb_index *index, sufdb_info *info);

/* Where the bytes of an index's files go. Together these are its `file_bytes`. */
typedef struct {
    uint64_t text;
    uint64_t leaves; /* in the small layout, the transform with its counts and samples */
    uint64_t nodes;
    uint64_t lcp;       /* LCP samples and LCE tables */
    uint64_t documents; /* names, lines, sources, and the lists of removed leaves */
    uint64_t other;     /* LMDB's own pages, padding, and what changes have left behind */
    uint64_t reserved[4];
} sufdb_storage;

SUFDB_API void sufdb_get_storage(const sufdb_index *index, sufdb_storage *storage);

/* Documents are numbered from 0, in their order. */
typedef struct {
    sufdb_bytes name;
    sufdb_bytes text;
    bool is_binary; /* holds a NUL byte */
} sufdb_document;

SUFDB_API sufdb_status sufdb_get_document(const sufdb_index *index, uint64_t number,
                                          sufdb_document *document, sufdb_error *error);

/* The same without the text, which a small index would have to unpack and hold. */
typedef struct {
    sufdb_bytes name;
    uint64_t length;
    bool is_binary;
} sufdb_document_info;

SUFDB_API sufdb_status sufdb_describe_document(const sufdb_index *index, uint64_t number,
                                               sufdb_document_info *document, sufdb_error *error);

SUFDB_API sufdb_status sufdb_find_document(const sufdb_index *index, sufdb_bytes name,
                                           uint64_t *number, sufdb_error *error);

typedef struct {
    uint64_t document;
    uint64_t offset;
} sufdb_place;

/* Up to `length` bytes from a place, which may be the document's end but not past it. */
SUFDB_API sufdb_status sufdb_extract(const sufdb_index *index, sufdb_place from, uint64_t length,
                                     sufdb_bytes *bytes, sufdb_error *error);

/* The same into the caller's buffer of `capacity` bytes, so that a small index holds nothing. */
SUFDB_API sufdb_status sufdb_read(const sufdb_index *index, sufdb_place from, uint8_t *buffer,
                                  size_t capacity, size_t *length, sufdb_error *error);

/* DNA and RNA: turns letters into their reverse complement, in upper case and with the index's T or
 * U. Ambiguity codes are complemented too, and other bytes only change places. */
SUFDB_API sufdb_status sufdb_reverse_complement(const sufdb_index *index, uint8_t *letters,
                                                size_t length, sufdb_error *error);

/* ---- Patterns -------------------------------------------------------------------------------- */

#define SUFDB_MAX_PATTERN ((size_t)1 << 30)

/* How a pattern may match. Patterns are never empty. */
typedef struct {
    bool ignore_case;    /* Unicode simple case folding */
    bool both_strands;   /* DNA and RNA: the reverse complement too */
    bool iupac;          /* DNA and RNA: ambiguity codes in the pattern stand for their bases */
    uint32_t mismatches; /* bytes that may differ */
    uint64_t limit;      /* the most results to visit; 0 for all */
    /* Instead of mismatches: bytes that may be changed, inserted or deleted. An offset then has one
     * hit on a strand, with its fewest edits and for those its shortest length, or none if an
     * offset within `edits` bytes needs fewer. So many that nearly everything would match are
     * refused: over half of the pattern's length in DNA and RNA, and three quarters elsewhere.
     * sufdb_next takes no edits, and sufdb_documents_with only with SUFDB_ANYWHERE. */
    uint32_t edits;
    /* The bytes [exact_start, exact_end) of the pattern take no mismatch or edit: they match
     * consecutive bytes of the text. On the reverse strand, their complements do. */
    uint32_t exact_start;
    uint32_t exact_end;
    bool exact_from_end; /* count those from each pattern's last byte back, as for a 3' end */
    uint64_t reserved[2];
} sufdb_search;

/* Occurrences, overlapping ones included. An exact count takes time in the pattern's length,
 * whatever the number. */
SUFDB_API sufdb_status sufdb_count(const sufdb_index *index, sufdb_bytes pattern,
                                   const sufdb_search *search, uint64_t *count, sufdb_error *error);

/* The same for many patterns, several times faster: their cache misses overlap, on all threads. */
SUFDB_API sufdb_status sufdb_count_many(const sufdb_index *index, const sufdb_bytes *patterns,
                                        size_t pattern_count, const sufdb_search *search,
                                        uint64_t *counts, sufdb_error *error);

typedef struct {
    sufdb_place place;   /* on the forward strand */
    uint64_t length;     /* differs from the pattern's only by edits or case folding */
    uint32_t mismatches; /* or edits */
    bool reverse;
} sufdb_hit;

typedef bool sufdb_hit_visitor(void *context, const sufdb_hit *hit);

SUFDB_API sufdb_status sufdb_locate(const sufdb_index *index, sufdb_bytes pattern,
                                    const sufdb_search *search, sufdb_hit_visitor *visit,
                                    void *context, sufdb_error *error);

/* `pattern` is an index into the caller's array. */
typedef bool sufdb_pattern_hit_visitor(void *context, size_t pattern, const sufdb_hit *hit);

/* The same for many patterns, on all threads. The hits come pattern by pattern, and `limit` holds
 * for each. The memory does not grow with the number of patterns. If one is refused, those before
 * it are still answered. */
SUFDB_API sufdb_status sufdb_locate_many(const sufdb_index *index, const sufdb_bytes *patterns,
                                         size_t pattern_count, const sufdb_search *search,
                                         sufdb_pattern_hit_visitor *visit, void *context,
                                         sufdb_error *error);

/* The values are the letters of SAM's CIGAR. */
typedef enum {
    SUFDB_CIGAR_ALIGNED = 'M',  /* bytes of both, equal or not */
    SUFDB_CIGAR_INSERTED = 'I', /* bytes of the pattern alone */
    SUFDB_CIGAR_DELETED = 'D'   /* bytes of the text alone */
} sufdb_cigar_kind;

typedef struct {
    sufdb_cigar_kind kind;
    uint32_t length;
} sufdb_cigar_operation;

/* Aligns a pattern with one of the hits that this search gave for it, along the forward strand. Of
 * the alignments with the hit's edits it takes one with the fewest inserted and deleted bytes, and
 * those as far left as they go. `cigar` needs room for 2 * hit->mismatches + 1 operations. With
 * edits, time and memory are the pattern's length times that number. */
SUFDB_API sufdb_status sufdb_align(const sufdb_index *index, sufdb_bytes pattern,
                                   const sufdb_search *search, const sufdb_hit *hit,
                                   sufdb_cigar_operation *cigar, size_t *count, sufdb_error *error);

typedef enum {
    SUFDB_ANYWHERE = 0,
    SUFDB_AT_START = 1,
    SUFDB_AT_END = 2 /* in text, also just before a last "\n" or "\r\n" */
} sufdb_anchor;

typedef bool sufdb_count_visitor(void *context, uint64_t document, uint64_t count);

/* Each document that holds the pattern at `anchor`, with its number of such occurrences. */
SUFDB_API sufdb_status sufdb_documents_with(const sufdb_index *index, sufdb_bytes pattern,
                                            const sufdb_search *search, sufdb_anchor anchor,
                                            sufdb_count_visitor *visit, void *context,
                                            sufdb_error *error);

typedef struct {
    const sufdb_bytes *patterns; /* a document must hold one of these, if there are any ... */
    size_t pattern_count;
    const sufdb_bytes *without; /* ... and none of these */
    size_t without_count;
    bool all; /* it must hold every one of `patterns` */
    uint64_t reserved[4];
} sufdb_document_selection;

/* Each selected document, with the sum of its occurrences of `patterns`. The search's options hold
 * for every pattern. Here and with SUFDB_ANYWHERE, a common pattern takes no longer than reading
 * the text on all threads, and with a `limit` mostly only that of the first documents. */
SUFDB_API sufdb_status sufdb_select_documents(const sufdb_index *index,
                                              const sufdb_document_selection *selection,
                                              const sufdb_search *search,
                                              sufdb_count_visitor *visit, void *context,
                                              sufdb_error *error);

typedef bool sufdb_next_visitor(void *context, sufdb_bytes character, uint64_t count);

/* What follows the pattern, most frequent first and then in byte order: a UTF-8 character in text,
 * otherwise a byte. Occurrences at a document's end are followed by nothing and are left out. */
SUFDB_API sufdb_status sufdb_next(const sufdb_index *index, sufdb_bytes pattern,
                                  const sufdb_search *search, sufdb_next_visitor *visit,
                                  void *context, sufdb_error *error);

/* The same for the word that follows, in text or raw bytes: past any ASCII white space, the bytes
 * up to the next or to the document's end. Where an occurrence ends inside a word, that is the rest
 * of it. The words are sorted within the memory budget, and a small `limit` saves most of the time.
 */
SUFDB_API sufdb_status sufdb_next_words(const sufdb_index *index, sufdb_bytes pattern,
                                        const sufdb_search *search, sufdb_next_visitor *visit,
                                        void *context, sufdb_error *error);

/* ---- Lines that match regular expressions ---------------------------------------------------- */

typedef struct {
    bool fixed; /* the patterns are plain strings */
    bool ignore_case;
    bool whole_words;
    bool whole_lines;
    bool invert;
    bool binary_as_text;
    bool with_matches;  /* say where in a selected line its non-empty matches are */
    bool counts_only;   /* visit each document that has selected lines once, with their number */
    bool with_zeros;    /* ... and each other document too */
    bool scan;          /* try every line, without the tree; same results */
    uint64_t max_count; /* of selected lines in a document; 0 for all */
    uint32_t before;    /* lines of context */
    uint32_t after;
    /* Globs as in ripgrep, for a document's name or a record's file. One that matches no document
     * draws a warning. */
    const char *const *includes;
    size_t include_count;
    const char *const *excludes;
    size_t exclude_count;
    /* Search only these files and folders, or documents; NULL ends the list. One that names nothing
     * goes to the observer's `left_out` as SUFDB_SKIP_BROKEN, and without that is an error. */
    const char *const *paths;
    bool extended;    /* the patterns are POSIX extended expressions, read as GNU grep reads them */
    bool smart_case;  /* ignore case if the patterns have literals, and none is a capital letter */
    bool multiline;   /* match whole documents, and select each line that a match touches */
    bool bytes;       /* a character is a byte, even in text */
    bool skip_binary; /* select no line of a binary document */
    /* With `with_matches`: list where matches start. A line that has no other then lists an empty
     * match, and one that spans lines is listed on its first alone, instead of in pieces. */
    bool with_empty;
    bool spare_excludes; /* no warning for a glob that would leave documents out, and finds none */
    bool as_indexed;     /* for sufdb_worktree_grep: look at no file */
    uint64_t reserved[2];
} sufdb_grep_options;

typedef enum {
    SUFDB_GREP_SELECTED = 0,
    SUFDB_GREP_CONTEXT = 1,
    SUFDB_GREP_BINARY = 2, /* stands for all the selected lines of a binary document */
    SUFDB_GREP_COUNT = 3
} sufdb_grep_kind;

typedef struct {
    size_t offset;
    size_t length;
} sufdb_range;

typedef struct {
    sufdb_grep_kind kind;
    sufdb_place place;
    uint64_t number;  /* the line's, from 1; or the count */
    sufdb_bytes text; /* without its line feed */
    const sufdb_range *matches;
    size_t match_count;
} sufdb_grep_result;

typedef bool sufdb_grep_visitor(void *context, const sufdb_grep_result *result);

typedef struct {
    bool uses_tree;
    uint64_t candidates; /* the places that the tree gave */
    char description[240];
} sufdb_grep_plan;

/* The lines that match any of the PCRE2 patterns. Text is matched as UTF-8, with Unicode classes,
 * and bytes that are not UTF-8 match nothing; in other indexes, and for a pattern that is not UTF-8
 * itself, a character is a byte. A CR at a line's end is not searched, though it is in the result's
 * text; a pattern that names a CR is also tried with it. Sequences are matched without regard to
 * case, and in DNA and RNA, T and U are one base. A pattern that runs into PCRE2's limits gives
 * SUFDB_ERROR_LIMIT. `plan` may be NULL. */
SUFDB_API sufdb_status sufdb_grep(const sufdb_index *index, const sufdb_bytes *patterns,
                                  size_t pattern_count, const sufdb_grep_options *options,
                                  sufdb_grep_visitor *visit, void *context, sufdb_grep_plan *plan,
                                  sufdb_error *error);

/* ---- Repeats and shared text --------------------------------------------------------------- */

/* In DNA and RNA, N and the other ambiguity codes, and in protein X, match nothing in this section
 * and the next, not even themselves. */

/* In text, a span never starts or ends inside a UTF-8 character. */
typedef struct {
    sufdb_place place;
    sufdb_bytes text;
} sufdb_span;

typedef bool sufdb_span_visitor(void *context, const sufdb_span *span);

/* Every occurrence of each longest string that occurs twice. */
SUFDB_API sufdb_status sufdb_longest_repeat(const sufdb_index *index, sufdb_span_visitor *visit,
                                            void *context, sufdb_error *error);

/* The same for the longest strings in `min_documents` or more, or with 0 in all. */
SUFDB_API sufdb_status sufdb_longest_shared(const sufdb_index *index, uint64_t min_documents,
                                            sufdb_span_visitor *visit, void *context,
                                            sufdb_error *error);

/* The same for the longest strings that are also in one of the queries; linear in their length. */
SUFDB_API sufdb_status sufdb_longest_common(const sufdb_index *index, const sufdb_bytes *queries,
                                            size_t query_count, sufdb_span_visitor *visit,
                                            void *context, sufdb_error *error);

typedef struct {
    sufdb_place first; /* the earlier */
    sufdb_place second;
    uint64_t length;
} sufdb_repeat;

typedef bool sufdb_repeat_visitor(void *context, const sufdb_repeat *repeat);

#define SUFDB_MAX_REPEATS ((uint64_t)1 << 28)

/* Pairs of equal strings that extend by no byte on either side, in time linear in the text and the
 * pairs. They are sorted in memory, at 32 bytes each: more than the budget holds, or than
 * SUFDB_MAX_REPEATS, give SUFDB_ERROR_LIMIT unless there is a `limit`; 0 is none. */
SUFDB_API sufdb_status sufdb_repeats(const sufdb_index *index, uint64_t min_length, uint64_t limit,
                                     sufdb_repeat_visitor *visit, void *context,
                                     sufdb_error *error);

typedef struct {
    uint64_t min_length; /* at least 1 */
    uint64_t limit;      /* the most pairs to visit; 0 for all */
    bool both_strands;   /* DNA and RNA */
    uint64_t reserved[4];
} sufdb_repeat_options;

typedef bool sufdb_stranded_repeat_visitor(void *context, const sufdb_repeat *repeat, bool reverse);

/* The same, and with `both_strands` also the reverse pairs, where one string is the reverse
 * complement of the other. Both places are on the forward strand, and a string that is its own
 * reverse complement is a pair with itself. At the same two places a forward pair comes first, and
 * then the shorter. For reverse pairs the budget has to hold the longest document twice, and it
 * does not bound the mapped pages of the index. */
SUFDB_API sufdb_status sufdb_find_repeats(const sufdb_index *index,
                                          const sufdb_repeat_options *options,
                                          sufdb_stranded_repeat_visitor *visit, void *context,
                                          sufdb_error *error);

/* A byte is a duplicate if it lies in a string of `min_length` bytes that also starts earlier in
 * the corpus. This visits the maximal stretches of such bytes, and so no first copy. It keeps to
 * the memory budget by writing to nameless files in TMPDIR, or else /tmp. A budget under 48 MiB, or
 * more for a very large `min_length`, is SUFDB_ERROR_LIMIT. */
SUFDB_API sufdb_status sufdb_duplicates(const sufdb_index *index, uint64_t min_length,
                                        sufdb_span_visitor *visit, void *context,
                                        sufdb_error *error);

/* One share of that work, for another process or machine. */
typedef struct {
    uint32_t number; /* from 1 ... */
    uint32_t count;  /* ... of this many */
    /* Set by the search: the consecutive documents that the job covers, and their size. */
    uint64_t first_document;
    uint64_t documents;
    uint64_t bytes;
} sufdb_job;

/* The jobs' spans, one job after the other, are those of sufdb_duplicates. Each has about an equal
 * share of the text, and also reads all text before that. */
SUFDB_API sufdb_status sufdb_duplicates_job(const sufdb_index *index, uint64_t min_length,
                                            sufdb_job *job, sufdb_span_visitor *visit,
                                            void *context, sufdb_error *error);

typedef struct {
    uint64_t limit; /* the most results to visit; 0 for all */
    /* Text and raw bytes: the length counts words, which are the runs of bytes between ASCII white
     * space. Strings with the same words are one, and are given with single spaces. */
    bool words;
    /* DNA and RNA: a string and its reverse complement are one, and are given as the lower. */
    bool both_strands;
    uint64_t reserved[4];
} sufdb_frequent_options;

typedef bool sufdb_frequent_visitor(void *context, sufdb_bytes text, uint64_t count);

/* The distinct strings of one length with their numbers of occurrences, most frequent first and
 * then in byte order. In text the length counts UTF-8 characters, and a string with any other byte
 * is left out; otherwise it counts bytes. `text` lasts only for the call. The results are sorted in
 * memory, and a small `limit` takes far less time than the whole text would. */
SUFDB_API sufdb_status sufdb_frequent(const sufdb_index *index, uint64_t length,
                                      const sufdb_frequent_options *options,
                                      sufdb_frequent_visitor *visit, void *context,
                                      sufdb_error *error);

typedef bool sufdb_histogram_visitor(void *context, uint64_t count, uint64_t distinct);

/* Each count that any of those strings has, ascending, with how many have it. */
SUFDB_API sufdb_status sufdb_frequency_histogram(const sufdb_index *index, uint64_t length,
                                                 const sufdb_frequent_options *options,
                                                 sufdb_histogram_visitor *visit, void *context,
                                                 sufdb_error *error);

typedef struct {
    uint64_t min_length;     /* every maximal one of so many bytes; 0 for the longest alone */
    bool reverse_complement; /* DNA and RNA: equal to its reverse complement instead */
    uint64_t limit;          /* the most to visit; 0 for all */
    uint64_t reserved[3];
} sufdb_palindrome_options;

/* By characters in text, otherwise by bytes; at one offset the shorter comes first. Linear. */
SUFDB_API sufdb_status sufdb_palindromes(const sufdb_index *index,
                                         const sufdb_palindrome_options *options,
                                         sufdb_span_visitor *visit, void *context,
                                         sufdb_error *error);

typedef struct {
    uint64_t min_stem; /* base pairs; 0 for the longest stems alone */
    uint64_t max_loop; /* letters */
    uint64_t limit;    /* the most hairpins to visit; 0 for all */
    uint64_t reserved[4];
} sufdb_hairpin_options;

typedef struct {
    sufdb_span span; /* an arm, the loop, and the other arm; the text lasts only for the call */
    uint64_t stem;   /* the length of each arm */
    uint64_t loop;
} sufdb_hairpin;

typedef bool sufdb_hairpin_visitor(void *context, const sufdb_hairpin *hairpin);

/* DNA and RNA: a string, a loop of any letters or none, and the string's reverse complement, where
 * the stem can grow neither outward nor into the loop. At one offset the shorter comes first. The
 * time is linear, plus the stem's length for each two arms within `max_loop` that pair for
 * `min_stem` or 16 bases. A document's hairpins are sorted in memory, as sufdb_repeats sorts. */
SUFDB_API sufdb_status sufdb_hairpins(const sufdb_index *index,
                                      const sufdb_hairpin_options *options,
                                      sufdb_hairpin_visitor *visit, void *context,
                                      sufdb_error *error);

/* The longest common extension: how many bytes are equal from two places on, N included. Takes
 * constant time within a segment; across two, or where the index stores both T and U, it compares
 * the bytes. */
SUFDB_API sufdb_status sufdb_lce(const sufdb_index *index, sufdb_place a, sufdb_place b,
                                 uint64_t *length, sufdb_error *error);

/* ---- Matching queries against the index ------------------------------------------------------ */

/* Hand these many queries at once, so that all threads have work. `query` numbers them from 0. */

typedef struct {
    uint64_t min_length; /* default 20 for matches, 50 for overlap */
    bool both_strands;   /* DNA and RNA: each query's reverse complement too */
    bool unique;         /* matches: once in the index, and once in that strand of that query */
    bool with_passages;  /* overlap */
    bool by_walking;     /* follow suffix links at every byte instead of skipping; same results */
    uint32_t : 32;       /* padding in release 1.0, whose callers need not have zeroed it */
    /* Overlap: a match also counts, however short, if it is a whole query or a whole document. In a
     * normalized index, "whole" leaves out a space at either end. */
    bool whole;
    uint64_t limit; /* matches, and common substrings: the most to visit; 0 for all */
    uint64_t reserved[2];
} sufdb_match_options;

typedef struct {
    size_t query;
    uint64_t query_offset; /* on the forward strand, also for a reverse match */
    sufdb_place place;
    uint64_t length;
    bool reverse;
} sufdb_match;

typedef bool sufdb_match_visitor(void *context, const sufdb_match *match);

/* Maximal exact matches: by query, the forward strand first, then by query offset and place. */
SUFDB_API sufdb_status sufdb_find_matches(const sufdb_index *index, const sufdb_bytes *queries,
                                          size_t query_count, const sufdb_match_options *options,
                                          sufdb_match_visitor *visit, void *context,
                                          sufdb_error *error);

typedef struct {
    uint64_t query_offset;
    sufdb_span source; /* its first occurrence in the index */
} sufdb_passage;

typedef struct {
    size_t query;
    uint64_t covered; /* its bytes inside a match of `min_length` or more */
    uint64_t longest; /* its longest match, however short */
    /* On request, the fewest matches that cover those bytes, trimmed to whole characters. */
    const sufdb_passage *passages;
    size_t passage_count;
} sufdb_overlap;

typedef bool sufdb_overlap_visitor(void *context, const sufdb_overlap *overlap);

/* How much of each query is in the index, in time linear in the query. */
SUFDB_API sufdb_status sufdb_find_overlap(const sufdb_index *index, const sufdb_bytes *queries,
                                          size_t query_count, const sufdb_match_options *options,
                                          sufdb_overlap_visitor *visit, void *context,
                                          sufdb_error *error);

/* Whether a passage's text is the reverse complement of the query's. `overlap` must be the very
 * pointer that the visitor was handed. */
SUFDB_API bool sufdb_passage_is_reverse(const sufdb_overlap *overlap, size_t passage);

/* How many documents are not empty, but too short for any match of `min_length`. Only `whole` finds
 * those in a query. */
SUFDB_API sufdb_status sufdb_count_short_documents(const sufdb_index *index, uint64_t min_length,
                                                   uint64_t *count, sufdb_error *error);

/* sufdb_longest_common with options, of which it uses `both_strands` and `limit`. */
SUFDB_API sufdb_status sufdb_find_common(const sufdb_index *index, const sufdb_bytes *queries,
                                         size_t query_count, const sufdb_match_options *options,
                                         sufdb_span_visitor *visit, void *context,
                                         sufdb_error *error);

/* ---- Cleaning data sets ---------------------------------------------------------------------- */

/* Text as a normalized index holds it: in NFKC, case-folded, without invisible characters, and with
 * each run of white space and punctuation as one space. Bytes that are not UTF-8 stay. `*length` is
 * that of the whole result, of which at most `capacity` bytes are written. Queries call this
 * themselves, and their offsets and lengths count its bytes. */
SUFDB_API sufdb_status sufdb_normalize(sufdb_bytes text, uint8_t *buffer, size_t capacity,
                                       size_t *length, sufdb_error *error);

/* Whether some documents were joined from several values of a JSON record. For overlap's `whole`,
 * such a document is whole only with all of them. */
SUFDB_API sufdb_status sufdb_joins_fields(const sufdb_index *index, bool *joins,
                                          sufdb_error *error);

typedef struct sufdb_query_reader sufdb_query_reader;

typedef struct {
    sufdb_input_options input;
    const char *const *includes; /* globs that choose the files, as in a build */
    size_t include_count;
    const char *const *excludes;
    size_t exclude_count;
    sufdb_observer observer;
    uint64_t reserved[4];
} sufdb_query_file_options;

/* Reads files, folders, or standard input for "-" as queries for an index. Unless `options` name a
 * format they are read as the index's kind of content. Every record has a name, and its text is
 * normalized if the index's is. With `keep_going` a broken file is passed over from where it
 * breaks. The index and the strings in `options` must outlive the reader. */
SUFDB_API sufdb_status sufdb_query_reader_open(const sufdb_index *index, const char *const *paths,
                                               size_t path_count,
                                               const sufdb_query_file_options *options,
                                               sufdb_query_reader **reader, sufdb_error *error);

/* As sufdb_reader_next. */
SUFDB_API sufdb_status sufdb_query_reader_next(sufdb_query_reader *reader,
                                               const sufdb_record **record, sufdb_error *error);

/* Accepts NULL. */
SUFDB_API void sufdb_query_reader_close(sufdb_query_reader *reader);

typedef struct {
    sufdb_query_file_options files;
    sufdb_match_options match; /* `min_length`, `both_strands` and `whole`, as for overlap */
    bool leaked;               /* pass the records with a match, instead of those without */
    uint64_t reserved[4];
} sufdb_filter_options;

typedef struct {
    uint64_t records;
    uint64_t leaked;
    uint64_t too_short;     /* not empty and not leaked, but shorter than `min_length` */
    uint64_t skipped;       /* bad records, with `keep_going`; they are not among `records` */
    uint64_t skipped_files; /* broken or unreadable, likewise */
    uint64_t reserved[3];
} sufdb_filter_tally;

typedef bool sufdb_bytes_visitor(void *context, sufdb_bytes bytes);

/* Reads what sufdb_query_reader_open would, and hands over the records in which overlap covers
 * nothing. The pieces, end to end, are the files without the other records: unpacked, but otherwise
 * byte for byte, in their own encoding. A bad record is in neither selection. A file that breaks
 * after its first record is an error even with `keep_going`, since what was handed over may be
 * damaged. The memory is a few MiB for each thread, or for longer records a few times their size.
 * `tally` may be NULL. */
SUFDB_API sufdb_status sufdb_filter_records(const sufdb_index *index, const char *const *paths,
                                            size_t path_count, const sufdb_filter_options *options,
                                            sufdb_bytes_visitor *visit, void *context,
                                            sufdb_filter_tally *tally, sufdb_error *error);

typedef struct {
    uint64_t files;   /* written */
    uint64_t bytes;   /* of text, cut */
    uint64_t emptied; /* documents of which no text is left */
    uint64_t reserved[5];
} sufdb_cut_tally;

/* Visits the spans of sufdb_duplicates, and writes each source file without them under `folder`, at
 * its own path less any leading "/" and "..". All other bytes, the encoding and the kind of
 * compression are kept. A cut is narrowed so that it parts no character from its combining marks.
 *
 * Before it writes anything it refuses sources that have changed or cannot be read again, paths
 * that lead to a source or through a link, sequences, and normalized text. Each file appears whole
 * or not at all, and replaces any other of its name. If the visitor stops, no more are written.
 *
 * A job has a share of the files, and is filled in as by sufdb_duplicates_job. `job`, `visit` and
 * `tally` may be NULL. */
SUFDB_API sufdb_status sufdb_cut_duplicates(const sufdb_index *index, uint64_t min_length,
                                            sufdb_job *job, const char *folder,
                                            sufdb_span_visitor *visit, void *context,
                                            sufdb_cut_tally *tally, sufdb_error *error);

/* ---- The tree itself ------------------------------------------------------------------------- */

/* This section shows the complete suffix tree, whatever the bucket size. The node cursor, which is
 * sufdb_root, sufdb_descend, sufdb_children and sufdb_suffix_link, gives SUFDB_ERROR_SEGMENTED for
 * an index with several segments or removed documents.
 *
 * A leaf is a non-empty suffix of a document. Leaves are ranked from 0 in sorted order: a suffix
 * before all that it is a prefix of, and equal ones in document order. A node is a string at which
 * suffixes part or end. */
typedef struct {
    sufdb_bytes path;      /* from the root; its length is the string depth */
    uint64_t parent_depth; /* the edge's label is the path from here on */
    uint64_t first_leaf;
    uint64_t leaf_count;
    uint64_t ending_count; /* so many of its first leaves end exactly here */
    uint64_t internal[2];
} sufdb_node;

SUFDB_API sufdb_status sufdb_root(const sufdb_index *index, sufdb_node *root, sufdb_error *error);

/* The first node at or below where `bytes` lead from `from`, so with one byte that child. Its
 * `leaf_count` is 0 if there is none. `to` may be `from`, here and in sufdb_suffix_link. */
SUFDB_API sufdb_status sufdb_descend(const sufdb_index *index, const sufdb_node *from,
                                     sufdb_bytes bytes, sufdb_node *to, sufdb_error *error);

#define SUFDB_MAX_CHILDREN 256

/* In byte order. */
SUFDB_API sufdb_status sufdb_children(const sufdb_index *index, const sufdb_node *parent,
                                      sufdb_node children[SUFDB_MAX_CHILDREN], size_t *count,
                                      sufdb_error *error);

/* The node whose path lacks this one's first byte; the root for the root. */
SUFDB_API sufdb_status sufdb_suffix_link(const sufdb_index *index, const sufdb_node *from,
                                         sufdb_node *to, sufdb_error *error);

/* Constant time in one tree. With several segments it takes many binary searches in each. */
SUFDB_API sufdb_status sufdb_leaf(const sufdb_index *index, uint64_t rank, sufdb_place *place,
                                  sufdb_error *error);

typedef struct {
    sufdb_place place;
    uint64_t lcp; /* shared with the suffix ranked before it, whether or not that is visited */
    int before;   /* the byte before it, as in the BWT; -1 at a document's start */
} sufdb_suffix;

typedef bool sufdb_suffix_visitor(void *context, const sufdb_suffix *suffix);

/* The suffix array: the suffixes that start with `prefix`, which may be empty, by rank. */
SUFDB_API sufdb_status sufdb_suffixes(const sufdb_index *index, sufdb_bytes prefix,
                                      sufdb_suffix_visitor *visit, void *context,
                                      sufdb_error *error);

#define SUFDB_MAX_TRIE_BYTES 2048

typedef struct {
    uint64_t max_nodes;  /* the nearest to the top are chosen; 0 for all */
    uint64_t max_levels; /* 1 for the top node alone; 0 for all */
    bool trie; /* a node for every byte. Quadratic, so for up to SUFDB_MAX_TRIE_BYTES of text */
    /* Room for `max_places`, or NULL and 0. Before each visit it is filled with the places of the
     * first of the node's `ending_count` leaves, which is quicker than asking sufdb_leaf. */
    sufdb_place *places;
    uint64_t max_places;
    /* If not 0, the visitor will read no more of a path than so many bytes past `parent_depth`. A
     * leaf's path is the rest of its document, all of which a small index would have to unpack. */
    uint64_t max_label;
    uint64_t reserved[1];
} sufdb_outline_options;

#define SUFDB_NOT_SHOWN UINT64_MAX

typedef struct {
    sufdb_node node; /* can be passed to the node cursor, unless it is a trie's */
    uint64_t number; /* from 0, in the order of the visit */
    uint64_t parent; /* numbers, or SUFDB_NOT_SHOWN */
    uint64_t link;
    uint64_t level;
    uint64_t shown_children;
    uint64_t hidden_children;
    uint64_t hidden_leaves; /* under those */
    bool is_last_shown;     /* of its parent's children */
} sufdb_outline_item;

typedef bool sufdb_outline_visitor(void *context, const sufdb_outline_item *item);

/* The top of the subtree under `prefix`, for drawing: each node before its children. The time is
 * that of listing the shown nodes' children in each segment. */
SUFDB_API sufdb_status sufdb_outline(const sufdb_index *index, sufdb_bytes prefix,
                                     const sufdb_outline_options *options,
                                     sufdb_outline_visitor *visit, void *context,
                                     sufdb_error *error);

/* ---- Building -------------------------------------------------------------------------------- */

#define SUFDB_DEFAULT_BUCKET 64
#define SUFDB_DEFAULT_SMALL_BUCKET 8192
#define SUFDB_MAX_BUCKET 65536

typedef enum {
    SUFDB_ALGORITHM_SORT = 0,
    SUFDB_ALGORITHM_UKKONEN = 1 /* the same index, several times slower and larger to build */
} sufdb_algorithm;

/* An index records its alphabet. Changes in place keep it, and refuse protein for nucleotides or
 * the reverse; a compaction may set another. DNA stores each U as T, and RNA each T as U, with a
 * warning. */
typedef enum {
    SUFDB_ALPHABET_AUTO = 0, /* guessed from the letters */
    SUFDB_ALPHABET_DNA = 1,
    SUFDB_ALPHABET_RNA = 2,
    SUFDB_ALPHABET_PROTEIN = 3
} sufdb_alphabet;

typedef struct {
    sufdb_input_options input;
    const char *const *excludes; /* globs for what to pass over */
    size_t exclude_count;
    sufdb_algorithm algorithm;
    uint32_t bucket;      /* subtrees of up to this many leaves are not stored as nodes */
    uint32_t threads;     /* default: every core */
    uint64_t memory;      /* the budget in bytes; default: from the machine and the cgroup */
    uint32_t shard;       /* build only this share of the files, from 1 ... */
    uint32_t shard_count; /* ... of this many; 0 for all */
    sufdb_observer observer;
    sufdb_alphabet alphabet; /* of sequences */
    bool follow_links;       /* inside folders too; each file is still indexed once */
    bool no_compact;         /* a change only appends: it merges nothing and reclaims nothing */
    bool gitignore;          /* pass over what git ignores; tracked files stay in */
    /* Index text in NFKC and case-folded, with each run of white space and punctuation as one
     * space. Patterns and queries get the same, and offsets count the indexed bytes. */
    bool normalize;
    /* If there are any, only the files that match one of these globs. */
    const char *const *includes;
    size_t include_count;
    /* More paths, such as git ls-files prints. They follow the paths of sufdb_add, or of the first
     * sufdb_builder_add_paths. A build remembers them as its list, and in sufdb_update a list that
     * is not NULL replaces that one. */
    const char *const *list;
    size_t list_count;
    sufdb_layout layout;
    uint64_t reserved[2];
} sufdb_build_options;

typedef struct sufdb_builder sufdb_builder;

/* Starts a new index. Nothing appears at `path` until sufdb_builder_commit, and only an index or
 * an empty file is ever replaced there. What `options` points to must outlive the builder. After
 * any failure a builder can only be freed. */
SUFDB_API sufdb_status sufdb_builder_create(const char *path, const sufdb_build_options *options,
                                            sufdb_builder **builder, sufdb_error *error);

/* Adds files, folders, or standard input for "-". A file is indexed once, however it is named. */
SUFDB_API sufdb_status sufdb_builder_add_paths(sufdb_builder *builder, const char *const *paths,
                                               size_t path_count, sufdb_error *error);

/* Adds a document from memory, unconverted; sequences are folded to upper case. A name that is
 * taken gets "#2", "#3" and so on, with a warning. */
SUFDB_API sufdb_status sufdb_builder_add_document(sufdb_builder *builder, sufdb_bytes name,
                                                  sufdb_bytes text, sufdb_error *error);

/* Finishes the index and puts it in place, durably and in one step. */
SUFDB_API sufdb_status sufdb_builder_commit(sufdb_builder *builder, sufdb_error *error);

/* Drops whatever was not committed. Accepts NULL. */
SUFDB_API void sufdb_builder_free(sufdb_builder *builder);

/* ---- Working trees --------------------------------------------------------------------------- */

/* Where a working tree's index lies, from the tree's top. Its folder hides itself from git. */
#define SUFDB_WORKTREE_INDEX ".sufdb/index.sufdb"

/* Indexes the files under `folder` that git does not ignore, each as one document that is named by
 * its path from there. It goes past broken files, and replaces an earlier index. The format may be
 * text or raw; links are not followed, and there are no lists, shards or normalized text.
 *
 * Such an index also stores each file's size, times and inode, so sufdb_update and
 * sufdb_stale_sources read only the files that have been touched. It holds just its tree's files,
 * so sufdb_add and sufdb_remove refuse it. */
SUFDB_API sufdb_status sufdb_worktree_init(const char *folder, const sufdb_build_options *options,
                                           sufdb_error *error);

/* Writes the absolute path of the nearest working tree's index at or above `start`, a file or a
 * folder, into a buffer of `capacity` bytes. SUFDB_ERROR_NOT_INDEX if there is none. */
SUFDB_API sufdb_status sufdb_worktree_find(const char *start, char *index_path, size_t capacity,
                                           sufdb_error *error);

/* `path` leads from the current folder. It and the result's text last only for the call, and the
 * result's document is the file's number among those in this search's scope. */
typedef bool sufdb_worktree_grep_visitor(void *context, sufdb_bytes path,
                                         const sufdb_grep_result *result);

/* sufdb_grep for a working tree's files as they are now: unchanged ones are searched in the index,
 * and the others are read. It writes nothing. The options' paths and globs start from the current
 * folder, which is what is searched if there are no paths. The index's observer hears of files that
 * cannot be read, as SUFDB_SKIP_BROKEN, and gets SUFDB_REMEDY_UPDATE if much has changed. */
SUFDB_API sufdb_status sufdb_worktree_grep(const sufdb_index *index, const sufdb_bytes *patterns,
                                           size_t pattern_count, const sufdb_grep_options *options,
                                           sufdb_worktree_grep_visitor *visit, void *context,
                                           sufdb_grep_plan *plan, sufdb_error *error);

/* ---- Changing, checking and shipping --------------------------------------------------------- */

/* These three change an index file by appending to it: whatever happens, readers see the old index
 * or the new one, and a second writer gets SUFDB_ERROR_BUSY. Options left zero follow the index,
 * which remembers how its files were chosen and read.
 *
 * Unless `no_compact` is set, they then merge small segments and reclaim unused space, at amortised
 * cost. That may replace the file by rename. If it fails the change stands, with a warning. */

/* A file that the index already has is read again. It moves to the end, unless its path is spelt in
 * another way: then it keeps its name and place. */
SUFDB_API sufdb_status sufdb_add(const char *index_path, const char *const *paths,
                                 size_t path_count, const sufdb_build_options *options,
                                 sufdb_error *error);

/* Each name is a document's, a source file's for all of its records, or a folder's for all of its
 * files. The text may stay in the file, out of reach of queries, until sufdb_compact. */
SUFDB_API sufdb_status sufdb_remove(const char *index_path, const sufdb_bytes *names,
                                    size_t name_count, const sufdb_build_options *options,
                                    sufdb_error *error);

typedef enum {
    SUFDB_SOURCE_NEW = 0,
    SUFDB_SOURCE_CHANGED = 1,
    SUFDB_SOURCE_DELETED = 2
} sufdb_source_change;

typedef bool sufdb_change_visitor(void *context, const char *path, sufdb_source_change change);

/* Follows the files and folders that were indexed, comparing their content. `visit`, which may be
 * NULL, hears of each change first. Refuses if all of the sources are gone. A source that cannot
 * be read is an error, or with `keep_going` keeps its documents; it is never taken for deleted. */
SUFDB_API sufdb_status sufdb_update(const char *index_path, const sufdb_build_options *options,
                                    sufdb_change_visitor *visit, void *context, sufdb_error *error);

/* The changes that sufdb_update would make. */
SUFDB_API sufdb_status sufdb_stale_sources(const sufdb_index *index, sufdb_change_visitor *visit,
                                           void *context, sufdb_error *error);

/* Rebuilds an index, or a folder of them, from its own text into as few segments as the budget
 * allows. `output_path` may be `index_path`. If only the layout is to change, nothing is sorted. */
SUFDB_API sufdb_status sufdb_compact(const char *index_path, const char *output_path,
                                     const sufdb_build_options *options, sufdb_error *error);

/* Checks every checksum; SUFDB_ERROR_DAMAGED names the first part that fails. `deep` also proves
 * the leaves sorted and derives all other arrays again, with six bytes of memory for each byte of a
 * segment. */
SUFDB_API sufdb_status sufdb_verify(const sufdb_index *index, bool deep, sufdb_error *error);

/* To and from the small, portable form. A pack's path may be "-" for standard output or input. Of
 * the options these use the threads and the observer, and sufdb_unpack the layout. */
SUFDB_API sufdb_status sufdb_pack(const char *index_path, const char *pack_path,
                                  const sufdb_build_options *options, sufdb_error *error);
SUFDB_API sufdb_status sufdb_unpack(const char *pack_path, const char *index_path,
                                    const sufdb_build_options *options, sufdb_error *error);

#ifdef __cplusplus
}
#endif

#endif
