/* What sufdb uses of the system beyond POSIX.1-2024, each with a fallback that stays within it.
 *
 * configure probes each extension, and defines WITHOUT_NAME for one that is missing or that
 * --disable-extensions turns off. The macros are negative so that a tool which runs without
 * configure, such as clang-tidy, sees the code that Linux gets. Only store/access.c, simd.c and the
 * tools' process.c test such a macro besides this module. */
#ifndef SUFDB_BASE_EXTENSIONS_H
#define SUFDB_BASE_EXTENSIONS_H

#ifdef HAVE_CONFIG_H
#include "config.h"
#endif

#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <sys/types.h>

/* The last byte among `size` that is `wanted`, or NULL. */
static inline const void *find_last_byte(const void *bytes, uint8_t wanted, size_t size)
{
#ifndef WITHOUT_MEMRCHR
    return memrchr(bytes, wanted, size);
#else
    for (const uint8_t *first = bytes; size > 0; size--) {
        if (first[size - 1] == wanted) {
            return first + size - 1;
        }
    }
    return NULL;
#endif
}

/* ---- Memory */

/* `size` bytes of zeros, or NULL. Unless `is_sparse`, the system may count them all as in use. */
void *map_zeros(size_t size, bool is_sparse);

/* Lengthens a result of map_zeros, which may move; or gives NULL and leaves it. The fallback
 * copies, and so needs room for both. */
void *grow_zeros(void *start, size_t size, size_t new_size);

/* Gives back the memory under whole pages of such a mapping, which then read as zeros. */
void discard_zeros(void *start, size_t size);

typedef enum {
    PAGES_HUGE,     /* use huge pages */
    PAGES_POPULATE, /* read them in now; unlike a plain read, this cannot end in a signal */
    PAGES_RELEASE   /* of a file: take them out of this process */
} page_advice;

/* Whether this build can give the advice at all, and whether the system took it. */
bool can_advise(page_advice advice);
bool advise_pages(void *start, size_t size, page_advice advice);

/* ---- Files. A descriptor of -1, or false, sets errno. */

/* Flags that open a folder only to look names up in it. */
int folder_search_flags(void);

/* Flags that make a file without a name in the folder that is opened, or 0 if there are none or
 * SUFDB_NAMED_TEMPORARY is set. */
int nameless_file_flags(void);

/* A close-on-exec descriptor on which every read and write fails. */
int open_placeholder(void);

/* Whether a read has just failed because the descriptor is closed, or is such a placeholder. It
 * keeps errno. */
bool failed_as_closed(int descriptor);

/* Whether a file is itself mounted on its name. The fallback says no, so that only the rename onto
 * it fails. */
bool ask_is_mount_point(int descriptor, bool *is_mount_point);

/* Starts writing a file's changed pages to disk, if that can be done without waiting. */
void start_writeback(int descriptor);

/* Gives back the disk space of bytes that nothing will read, if the system can. */
void punch_hole(int descriptor, uint64_t offset, uint64_t size);

/* ---- The machine */

/* In bytes; UINT64_MAX if unknown. */
uint64_t installed_memory(void);
uint64_t installed_swap(void);

/* The cores that this process may run on; in the fallback, all that are online. At least 1. */
unsigned allowed_cores(void);

#endif
