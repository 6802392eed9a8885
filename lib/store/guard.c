#include "store/guard.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/bitmap.h"
#include "store/format.h"

/* The layout of LMDB 0.9 on a 64-bit machine. */
#define LMDB_MAGIC UINT32_C(0xBEEFC0DE)
#define LMDB_DATA_VERSION 1
#define LMDB_NO_PAGE UINT64_MAX
#define LMDB_META_PAGES 2
#define LMDB_MAX_DEPTH 16
#define LMDB_MIN_PAGE 4096
#define LMDB_MAX_PAGE 32768
#define LMDB_FREE_TREE_FLAGS 0x4008 /* integer keys, and the writer's MDB_NOSUBDIR */

enum {
    PAGE_BRANCH = 1,
    PAGE_LEAF = 2,
    PAGE_OVERFLOW = 4,
    PAGE_META = 8
};

enum {
    ENTRY_OVERFLOWS = 1
};

typedef struct {
    uint64_t number;
    uint16_t unused;
    uint16_t flags;
    uint16_t lower; /* the end of the entries' offsets; with `upper`, an overflow's page count */
    uint16_t upper; /* the start of the entries */
} page_header;

typedef struct {
    uint16_t low; /* with `high`, a value's size; with `flags` too, a child's page */
    uint16_t high;
    uint16_t flags;
    uint16_t key_size;
} entry_header;

typedef struct {
    uint32_t page_size; /* in the free tree only */
    uint16_t flags;
    uint16_t depth;
    uint64_t statistics[4];
    uint64_t root;
} tree_header;

typedef struct {
    page_header page;
    uint32_t magic;
    uint32_t version;
    uint64_t address;
    uint64_t map_size;
    tree_header free_tree;
    tree_header main_tree;
    uint64_t last_page;
    uint64_t transaction;
} meta_page;

typedef struct {
    uint64_t number;
    unsigned height; /* 1 for a leaf */
} pending_page;

typedef struct {
    int descriptor;
    const char *path;
    sufdb_error *error;
    size_t page_size;
    uint64_t page_count;
    uint64_t visits;
    bool in_free_tree;
    VECTOR(pending_page) pending;
    byte_vector page;
    u64_vector claimed; /* for writing: a bit for each page that is in use or listed as free */
    u64_vector free_list;
} guard;

static bool read_at(int descriptor, void *into, size_t size, uint64_t offset)
{
    errno = 0;
    return pread(descriptor, into, size, (off_t)offset) == (ssize_t)size;
}

static bool has_bytes(int descriptor, uint64_t offset, const char *wanted)
{
    char found[32];
    return read_at(descriptor, found, strlen(wanted), offset) &&
           memcmp(found, wanted, strlen(wanted)) == 0;
}

static bool has_signature(int descriptor, size_t page_size)
{
    return has_bytes(descriptor, SIGNATURE_PAGE * page_size + sizeof(page_header), SIGNATURE);
}

bool guard_has_signature(int descriptor)
{
    for (size_t page_size = LMDB_MIN_PAGE; page_size <= LMDB_MAX_PAGE; page_size *= 2) {
        if (has_signature(descriptor, page_size)) {
            return true;
        }
    }
    return false;
}

static sufdb_status bad_page(const guard *check, uint64_t number)
{
    return fail(check->error, SUFDB_ERROR_DAMAGED,
                "%s: the index is damaged: LMDB page %" PRIu64 " is malformed", check->path,
                number);
}

static sufdb_status read_part(const guard *check, void *into, size_t size, uint64_t offset)
{
    if (!read_at(check->descriptor, into, size, offset)) {
        return fail_system(check->error, errno != 0 ? errno : EIO, "cannot read %s", check->path);
    }
    return SUFDB_OK;
}

/* Whether the pages exist and, when writing, nothing else has them. */
static bool claim(guard *check, uint64_t first, uint64_t count)
{
    if (first < LMDB_META_PAGES || first >= check->page_count ||
        count > check->page_count - first) {
        return false;
    }
    for (uint64_t page = first; check->claimed.count > 0 && page < first + count; page++) {
        if (bitmap_get(check->claimed.items, page)) {
            return false;
        }
        bitmap_set(check->claimed.items, page);
    }
    return true;
}

/* A value of the free tree is a count, then that many page numbers, descending. */
static sufdb_status check_free_list(guard *check, uint64_t page, uint64_t offset, size_t size)
{
    const size_t words = size / sizeof(uint64_t);
    TRY(check_memory(vector_reserve(&check->free_list, words), check->error));
    uint64_t *list = check->free_list.items;
    TRY(read_part(check, list, words * sizeof *list, offset));
    bool sound = words > 0 && list[0] < words;
    for (uint64_t i = 1; sound && i <= list[0]; i++) {
        sound = claim(check, list[i], 1) && (i == 1 || list[i] < list[i - 1]);
    }
    return sound ? SUFDB_OK : bad_page(check, page);
}

/* A reader goes by the size in the leaf. A writer frees as many pages as the first one says. */
static sufdb_status check_overflow(guard *check, uint64_t leaf, uint64_t first, size_t size)
{
    uint64_t count = divide_up(sizeof(page_header) + size, check->page_size);
    if (check->claimed.count > 0 && first < check->page_count) {
        page_header header;
        TRY(read_part(check, &header, sizeof header, first * check->page_size));
        const uint64_t stated = header.lower | (uint64_t)header.upper << 16;
        if (header.number != first || header.flags != PAGE_OVERFLOW || stated < count) {
            return bad_page(check, first);
        }
        count = stated;
    }
    return claim(check, first, count) ? SUFDB_OK : bad_page(check, leaf);
}

static sufdb_status check_value(guard *check, uint64_t page, entry_header entry, size_t at)
{
    const size_t size = entry.low | (size_t)entry.high << 16;
    const bool overflows = entry.flags == ENTRY_OVERFLOWS;
    if ((entry.flags != 0 && !overflows) ||
        at + (overflows ? sizeof(uint64_t) : size) > check->page_size) {
        return bad_page(check, page);
    }
    uint64_t offset = page * check->page_size + at;
    if (overflows) {
        const uint64_t first = load_u64(check->page.items + at);
        TRY(check_overflow(check, page, first, size));
        offset = first * check->page_size + sizeof(page_header);
    }
    return check->in_free_tree ? check_free_list(check, page, offset, size) : SUFDB_OK;
}

static sufdb_status check_entry(guard *check, pending_page page, size_t at, bool is_first)
{
    entry_header entry;
    if (at % 2 != 0 || at + sizeof entry > check->page_size) {
        return bad_page(check, page.number);
    }
    memcpy(&entry, check->page.items + at, sizeof entry);
    const size_t key_size = check->in_free_tree ? sizeof(uint64_t) : KEY_SIZE;
    const bool may_lack_key = is_first && page.height > 1;
    const size_t key_end = at + sizeof entry + entry.key_size;
    if ((entry.key_size != key_size && !(may_lack_key && entry.key_size == 0)) ||
        key_end > check->page_size) {
        return bad_page(check, page.number);
    }
    if (page.height == 1) {
        return check_value(check, page.number, entry, key_end);
    }
    const uint64_t child = entry.low | (uint64_t)entry.high << 16 | (uint64_t)entry.flags << 32;
    return check_memory(vector_push(&check->pending, (pending_page){child, page.height - 1}),
                        check->error);
}

static sufdb_status check_page(guard *check, pending_page page)
{
    if (++check->visits > check->page_count || !claim(check, page.number, 1)) {
        return bad_page(check, page.number);
    }
    TRY(read_part(check, check->page.items, check->page_size, page.number * check->page_size));
    page_header header;
    memcpy(&header, check->page.items, sizeof header);
    const bool is_leaf = page.height == 1;
    if (header.number != page.number || header.flags != (is_leaf ? PAGE_LEAF : PAGE_BRANCH) ||
        header.lower < sizeof header + (is_leaf ? 2 : 4) || header.lower % 2 != 0 ||
        header.lower > header.upper || header.upper % 2 != 0 || header.upper > check->page_size) {
        return bad_page(check, page.number);
    }
    for (size_t slot = sizeof header; slot < header.lower; slot += 2) {
        const size_t at = load_u16(check->page.items + slot);
        if (at < header.upper) {
            return bad_page(check, page.number);
        }
        TRY(check_entry(check, page, at, slot == sizeof header));
    }
    return SUFDB_OK;
}

static sufdb_status check_tree(guard *check, const tree_header *tree)
{
    if (tree->root == LMDB_NO_PAGE && tree->depth == 0) {
        return SUFDB_OK;
    }
    if (tree->depth == 0 || tree->depth > LMDB_MAX_DEPTH) {
        return fail_damaged(check->error, check->path, "its LMDB header is malformed");
    }
    TRY(check_page(check, (pending_page){tree->root, tree->depth}));
    while (check->pending.count > 0) {
        TRY(check_page(check, check->pending.items[--check->pending.count]));
    }
    return SUFDB_OK;
}

static bool is_meta(const meta_page *meta, size_t page_size)
{
    return meta->page.flags == PAGE_META && meta->magic == LMDB_MAGIC &&
           meta->version == LMDB_DATA_VERSION && meta->free_tree.page_size == page_size &&
           meta->main_tree.flags == 0 && page_size >= LMDB_MIN_PAGE && page_size <= LMDB_MAX_PAGE &&
           (page_size & (page_size - 1)) == 0;
}

static sufdb_status explain_stranger(const guard *check, const meta_page *meta, uint64_t size)
{
    const char *path = check->path;
    if (guard_has_signature(check->descriptor)) {
        return fail_damaged(check->error, path, "its LMDB header is malformed");
    }
    if (size == 0) {
        return fail(check->error, SUFDB_ERROR_NOT_INDEX, "%s: the file is empty, not an index",
                    path);
    }
    if (has_bytes(check->descriptor, 0, PACK_SIGNATURE)) {
        return fail(check->error, SUFDB_ERROR_NOT_INDEX,
                    "%s: this is a pack; unpack it first with 'sufdb-index unpack -o INDEX PACK'",
                    path);
    }
    if (meta->magic == LMDB_MAGIC && size <= (SIGNATURE_PAGE + 1) * (uint64_t)LMDB_MIN_PAGE) {
        return fail(check->error, SUFDB_ERROR_DAMAGED,
                    "%s: the index is truncated: only %" PRIu64 " bytes are left", path, size);
    }
    return fail(check->error, SUFDB_ERROR_NOT_INDEX, "%s: not a sufdb index%s", path,
                meta->magic == LMDB_MAGIC ? ", but another program's LMDB file" : "");
}

/* Picks the meta page that LMDB will pick. */
static sufdb_status check_metas(guard *check, uint64_t file_size, meta_page *newest)
{
    meta_page metas[LMDB_META_PAGES] = {0};
    TRY(read_part(check, &metas[0], min_size(sizeof metas[0], file_size), 0));
    check->page_size = metas[0].free_tree.page_size;
    if (!is_meta(&metas[0], check->page_size) ||
        !has_signature(check->descriptor, check->page_size) ||
        !read_at(check->descriptor, &metas[1], sizeof metas[1], check->page_size) ||
        !is_meta(&metas[1], check->page_size)) {
        return explain_stranger(check, &metas[0], file_size);
    }
    /* Commits alternate between the two, so any other pair of numbers has a flipped bit. */
    const size_t later = metas[0].transaction < metas[1].transaction;
    *newest = metas[later];
    if (newest->transaction != metas[!later].transaction + 1 || newest->transaction % 2 != later ||
        newest->last_page >= UINT64_MAX / LMDB_MAX_PAGE ||
        newest->free_tree.flags != LMDB_FREE_TREE_FLAGS) {
        return fail_damaged(check->error, check->path, "its LMDB header is malformed");
    }
    check->page_count = newest->last_page + 1;
    if (file_size < check->page_count * check->page_size) {
        return fail(check->error, SUFDB_ERROR_DAMAGED,
                    "%s: the index is truncated: it has %" PRIu64 " of its %" PRIu64 " bytes",
                    check->path, file_size, check->page_count * check->page_size);
    }
    return SUFDB_OK;
}

static sufdb_status check_file(guard *check, guard_purpose purpose)
{
    struct stat status;
    if (fstat(check->descriptor, &status) != 0) {
        return fail_system(check->error, errno, "cannot read %s", check->path);
    }
    if (!S_ISREG(status.st_mode)) {
        return fail(check->error, SUFDB_ERROR_NOT_INDEX,
                    "%s: not a sufdb index: an index is mapped, so it must be a regular file",
                    check->path);
    }
    meta_page meta = {0};
    TRY(check_metas(check, (uint64_t)status.st_size, &meta));
    TRY(check_memory(vector_init(&check->page, check->page_size) &&
                         (purpose == GUARD_READING ||
                          vector_init(&check->claimed, bitmap_words(check->page_count))),
                     check->error));
    TRY(check_tree(check, &meta.main_tree));
    check->in_free_tree = true;
    return purpose == GUARD_WRITING ? check_tree(check, &meta.free_tree) : SUFDB_OK;
}

sufdb_status guard_check(int descriptor, const char *path, guard_purpose purpose,
                         sufdb_error *error)
{
    guard check = {.descriptor = descriptor, .path = path, .error = error};
    const sufdb_status status = check_file(&check, purpose);
    vector_free(&check.pending);
    vector_free(&check.page);
    vector_free(&check.claimed);
    vector_free(&check.free_list);
    return status;
}
