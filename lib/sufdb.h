/* libsufdb: a generalized suffix tree, built once and queried from a memory-mapped file.
 *
 * This header is the library's reference. Read these first:
 *
 * - A function that can fail returns a sufdb_status and, on failure, fills in `error`, which may be
 *   NULL. The library never prints or exits, and has no global state.
 * - An open index is safe to share among threads. Other handles belong to one thread at a time.
 * - Text and names are bytes with a length, never C strings: all 256 values are ordinary. Offsets
 *   and lengths count bytes from 0, and no result crosses from one document to the next.
 * - Results arrive through a visitor, on the calling thread, in document order and then by offset
 *   unless a function says otherwise. A visitor returns false to stop early, which is no error.
 *   What it is handed lasts for that call; text and names of an index last until it is closed.
 * - Zero an options struct for the defaults, or pass NULL. `reserved` fields must stay zero.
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

/* The library's version, such as "1.0.0". */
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
    SUFDB_ERROR_BUSY = 10      /* another process is writing this index */
} sufdb_status;

typedef struct {
    sufdb_status status;
    char message[1020]; /* one sentence; may quote names as they are, control bytes included */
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
    SUFDB_FORMAT_LINES = 6 /* a nameless record for each line that is not empty; readers only */
} sufdb_format;

typedef struct {
    sufdb_format format;
    const char *field;    /* of a JSON record, with dots for nesting; default "text" */
    const char *encoding; /* an iconv name, for input without a byte-order mark */
    uint64_t reserved[4];
} sufdb_input_options;

typedef enum {
    SUFDB_SKIP_EXCLUDED = 0,
    SUFDB_SKIP_VERSION_CONTROL = 1,
    SUFDB_SKIP_LINK = 2,
    SUFDB_SKIP_SPECIAL = 3, /* a pipe, socket or device inside a folder */
    SUFDB_SKIP_INDEX = 4,   /* the index being written */
    SUFDB_SKIP_REPEATED = 5
} sufdb_skip_reason;

/* How long work reports. Any member may be NULL. Calls come from the calling thread. */
typedef struct {
    void *context;
    void (*warning)(void *context, const char *message);
    void (*skipped)(void *context, const char *path, sufdb_skip_reason reason);
    /* `total` is 0 where it is not known. */
    void (*progress)(void *context, const char *phase, uint64_t done, uint64_t total);
    /* New files have no name until they are whole. On file systems that cannot do that, this
     * gives the temporary name, and later NULL, so that a signal handler can remove the file. */
    void (*temporary_file)(void *context, const char *path);
    uint64_t reserved[4];
} sufdb_observer;

typedef struct sufdb_reader sufdb_reader;

typedef struct {
    sufdb_bytes name;
    sufdb_bytes text;
    uint64_t line; /* where it starts in the file, from 1 */
} sufdb_record;

/* Reads one file, or standard input for "-", as the indexer would: gzip and zstd are unpacked and
 * text becomes UTF-8. The strings in `options` must outlive the reader. */
SUFDB_API sufdb_status sufdb_reader_open(const char *path, const sufdb_input_options *options,
                                         const sufdb_observer *observer, sufdb_reader **reader,
                                         sufdb_error *error);

/* The format in use; never SUFDB_FORMAT_AUTO. */
SUFDB_API sufdb_format sufdb_reader_format(const sufdb_reader *reader);

/* Sets `*record` to the next one, valid until the next call, or to NULL at the end. */
SUFDB_API sufdb_status sufdb_reader_next(sufdb_reader *reader, const sufdb_record **record,
                                         sufdb_error *error);

/* For lines: whether the next call may have to wait for a pipe or a terminal. */
SUFDB_API bool sufdb_reader_may_wait(const sufdb_reader *reader);

SUFDB_API void sufdb_reader_close(sufdb_reader *reader);

/* ---- Opening an index ------------------------------------------------------------------------ */

typedef struct sufdb_index sufdb_index;

/* Maps an index file, or a folder's *.sufdb files as one index in name order. Reads a few pages
 * whatever the size, and needs no write permission. */
SUFDB_API sufdb_status sufdb_open(const char *path, sufdb_index **index, sufdb_error *error);

/* Accepts NULL. */
SUFDB_API void sufdb_close(sufdb_index *index);

/* Threads for the queries that can use several; 0, the default, is every core. Call it before the
 * index is shared. */
SUFDB_API void sufdb_set_threads(sufdb_index *index, unsigned threads);

typedef enum {
    SUFDB_CONTENT_TEXT = 0, /* spans keep UTF-8 characters whole */
    SUFDB_CONTENT_RAW = 1,
    SUFDB_CONTENT_DNA = 2, /* sequences are upper case, and queries are folded to it */
    SUFDB_CONTENT_RNA = 3,
    SUFDB_CONTENT_PROTEIN = 4
} sufdb_content;

typedef struct {
    uint32_t format_version;
    sufdb_content content;
    uint64_t documents;
    uint64_t bytes;
    uint64_t removed_bytes; /* still stored, until the index is compacted */
    uint64_t files;
    uint64_t file_bytes;
    uint64_t segments;
    uint64_t nodes; /* stored ones: the root, and those with more than `bucket` leaves */
    uint64_t edges; /* that leave stored nodes */
    uint32_t bucket;
    char digest[36]; /* 32 hexadecimal digits over the names, the bytes and the trees */
    uint64_t reserved[8];
} sufdb_info;

SUFDB_API void sufdb_get_info(const sufdb_index *index, sufdb_info *info);

/* Documents are numbered from 0, in their order. */
typedef struct {
    sufdb_bytes name;
    sufdb_bytes text;
    bool is_binary; /* holds a NUL byte */
} sufdb_document;

SUFDB_API sufdb_status sufdb_get_document(const sufdb_index *index, uint64_t number,
                                          sufdb_document *document, sufdb_error *error);

SUFDB_API sufdb_status sufdb_find_document(const sufdb_index *index, sufdb_bytes name,
                                           uint64_t *number, sufdb_error *error);

typedef struct {
    uint64_t document;
    uint64_t offset;
} sufdb_place;

/* Up to `length` bytes from a place, which may be the document's end but not past it. */
SUFDB_API sufdb_status sufdb_extract(const sufdb_index *index, sufdb_place from, uint64_t length,
                                     sufdb_bytes *bytes, sufdb_error *error);

/* ---- Patterns -------------------------------------------------------------------------------- */

#define SUFDB_MAX_PATTERN ((size_t)1 << 30)

/* How a pattern may match. Patterns are never empty. */
typedef struct {
    bool ignore_case;    /* Unicode simple case folding */
    bool both_strands;   /* DNA and RNA: the reverse complement too */
    bool iupac;          /* DNA and RNA: ambiguity codes in the pattern stand for their bases */
    uint32_t mismatches; /* bytes that may differ */
    uint64_t limit;      /* the most results to visit; 0 for all */
    uint64_t reserved[4];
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
    sufdb_place place; /* on the forward strand */
    uint64_t length;   /* differs from the pattern's only where case folding changes it */
    uint32_t mismatches;
    bool reverse;
} sufdb_hit;

typedef bool sufdb_hit_visitor(void *context, const sufdb_hit *hit);

SUFDB_API sufdb_status sufdb_locate(const sufdb_index *index, sufdb_bytes pattern,
                                    const sufdb_search *search, sufdb_hit_visitor *visit,
                                    void *context, sufdb_error *error);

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

typedef bool sufdb_next_visitor(void *context, sufdb_bytes character, uint64_t count);

/* What follows the pattern, most frequent first and then in byte order: a UTF-8 character in text,
 * otherwise a byte. Occurrences at a document's end are followed by nothing and are left out. */
SUFDB_API sufdb_status sufdb_next(const sufdb_index *index, sufdb_bytes pattern,
                                  const sufdb_search *search, sufdb_next_visitor *visit,
                                  void *context, sufdb_error *error);

/* ---- Building -------------------------------------------------------------------------------- */

#define SUFDB_DEFAULT_BUCKET 64
#define SUFDB_MAX_BUCKET 65536

typedef enum {
    SUFDB_ALGORITHM_SORT = 0,
    SUFDB_ALGORITHM_UKKONEN = 1 /* the same index, several times slower and larger to build */
} sufdb_algorithm;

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
    uint64_t reserved[8];
} sufdb_build_options;

typedef struct sufdb_builder sufdb_builder;

/* Starts a new index. Nothing appears at `path` until sufdb_builder_commit, and only an index or
 * an empty file is ever replaced there. What `options` points to must outlive the builder. After
 * any failure a builder can only be freed. */
SUFDB_API sufdb_status sufdb_builder_create(const char *path, const sufdb_build_options *options,
                                            sufdb_builder **builder, sufdb_error *error);

/* Adds files, folders, or standard input for "-". */
SUFDB_API sufdb_status sufdb_builder_add_paths(sufdb_builder *builder, const char *const *paths,
                                               size_t path_count, sufdb_error *error);

/* Adds a document from memory, unconverted; sequences are folded to upper case. A name that is
 * taken gets "#2", "#3" and so on. */
SUFDB_API sufdb_status sufdb_builder_add_document(sufdb_builder *builder, sufdb_bytes name,
                                                  sufdb_bytes text, sufdb_error *error);

/* Finishes the index and puts it in place, durably and in one step. */
SUFDB_API sufdb_status sufdb_builder_commit(sufdb_builder *builder, sufdb_error *error);

/* Drops whatever was not committed. Accepts NULL. */
SUFDB_API void sufdb_builder_free(sufdb_builder *builder);

#ifdef __cplusplus
}
#endif

#endif
