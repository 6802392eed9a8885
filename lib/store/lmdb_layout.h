/* The pages of LMDB 0.9 on a 64-bit machine, which its own header does not declare. */
#ifndef SUFDB_STORE_LMDB_LAYOUT_H
#define SUFDB_STORE_LMDB_LAYOUT_H

#include <stdint.h>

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

#endif
