#include "base/extensions.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#ifndef WITHOUT_SYSINFO
#include <sys/sysinfo.h>
#endif

#define NO_ADVICE (-1)

/* ---- Memory */

static void *map_anonymous(void *start, size_t size, int flags)
{
    start = mmap(start, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | flags, -1, 0);
    return start != MAP_FAILED ? start : NULL;
}

void *map_zeros(size_t size, bool is_sparse)
{
#ifndef WITHOUT_MAP_NORESERVE
    return map_anonymous(NULL, size, is_sparse ? MAP_NORESERVE : 0);
#else
    (void)is_sparse;
    return map_anonymous(NULL, size, 0);
#endif
}

void *grow_zeros(void *start, size_t size, size_t new_size)
{
#ifndef WITHOUT_MREMAP
    void *moved = mremap(start, size, new_size, MREMAP_MAYMOVE);
    return moved != MAP_FAILED ? moved : NULL;
#else
    /* The old pages go as they are copied, so that only address space is needed twice. */
    const size_t step = (size_t)1 << 20;
    uint8_t *moved = map_zeros(new_size, false);
    for (size_t done = 0; moved != NULL && done < size; done += step) {
        const size_t length = size - done < step ? size - done : step;
        memcpy(moved + done, (uint8_t *)start + done, length);
        (void)munmap((uint8_t *)start + done, length);
    }
    return moved;
#endif
}

void discard_zeros(void *start, size_t size)
{
#ifndef WITHOUT_MADV_DONTNEED
    (void)madvise(start, size, MADV_DONTNEED);
#else
    (void)map_anonymous(start, size, MAP_FIXED);
#endif
}

static int advice_code(page_advice advice)
{
    switch (advice) {
#ifndef WITHOUT_MADV_HUGEPAGE
    case PAGES_HUGE:
        return MADV_HUGEPAGE;
#endif
#ifndef WITHOUT_MADV_POPULATE_READ
    case PAGES_POPULATE:
        return MADV_POPULATE_READ;
#endif
    case PAGES_RELEASE:
#ifndef WITHOUT_MADV_DONTNEED
        return MADV_DONTNEED;
#else
        return POSIX_MADV_DONTNEED;
#endif
    default:
        return NO_ADVICE;
    }
}

bool can_advise(page_advice advice)
{
    return advice_code(advice) != NO_ADVICE;
}

bool advise_pages(void *start, size_t size, page_advice advice)
{
#ifndef WITHOUT_MADV_DONTNEED
    return can_advise(advice) && madvise(start, size, advice_code(advice)) == 0;
#else
    return can_advise(advice) && posix_madvise(start, size, advice_code(advice)) == 0;
#endif
}

/* ---- Files */

int folder_search_flags(void)
{
#ifndef WITHOUT_O_PATH
    return O_PATH | O_DIRECTORY;
#else
    return O_RDONLY | O_DIRECTORY;
#endif
}

int nameless_file_flags(void)
{
#ifndef WITHOUT_O_TMPFILE
    return getenv("SUFDB_NAMED_TEMPORARY") == NULL ? O_TMPFILE : 0;
#else
    return 0;
#endif
}

int open_placeholder(void)
{
#ifndef WITHOUT_O_PATH
    /* A handle on a symbolic link itself cannot even be opened anew, by way of /dev/stdin. Without
     * /proc there is no such way, and any path will do. */
    const int placeholder = open("/proc/self", O_PATH | O_NOFOLLOW | O_CLOEXEC);
    return placeholder < 0 && errno == ENOENT ? open("/", O_PATH | O_CLOEXEC) : placeholder;
#else
    /* Unlike /dev/null, a socket that is not connected cannot pass for an empty input. */
    return socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
#endif
}

bool failed_as_closed(int descriptor)
{
    const int cause = errno;
#ifndef WITHOUT_O_PATH
    (void)descriptor;
    return cause == EBADF;
#else
    /* Systems differ in what reading such a socket gives, so it is asked for its peer. */
    struct sockaddr peer;
    socklen_t size = sizeof peer;
    const bool is_placeholder = getpeername(descriptor, &peer, &size) != 0 && errno == ENOTCONN;
    errno = cause;
    return cause == EBADF || is_placeholder;
#endif
}

bool ask_is_mount_point(int descriptor, bool *is_mount_point)
{
    *is_mount_point = false;
#ifndef WITHOUT_STATX
    struct statx status;
    if (statx(descriptor, "", AT_EMPTY_PATH, 0, &status) != 0) {
        return false;
    }
    *is_mount_point = (status.stx_attributes & STATX_ATTR_MOUNT_ROOT) != 0;
#else
    (void)descriptor;
#endif
    return true;
}

void start_writeback(int descriptor)
{
#ifndef WITHOUT_SYNC_FILE_RANGE
    (void)sync_file_range(descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
#else
    (void)descriptor;
#endif
}

void punch_hole(int descriptor, uint64_t offset, uint64_t size)
{
#ifndef WITHOUT_FALLOCATE
    (void)fallocate(descriptor, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, (off_t)offset,
                    (off_t)size);
#else
    (void)descriptor;
    (void)offset;
    (void)size;
#endif
}

/* ---- The machine */

uint64_t installed_memory(void)
{
#ifdef _SC_PHYS_PAGES
    const long pages = sysconf(_SC_PHYS_PAGES);
    if (pages > 0) {
        return (uint64_t)pages * (uint64_t)sysconf(_SC_PAGESIZE);
    }
#endif
    return UINT64_MAX;
}

uint64_t installed_swap(void)
{
#ifndef WITHOUT_SYSINFO
    struct sysinfo system;
    if (sysinfo(&system) == 0) {
        return (uint64_t)system.totalswap * system.mem_unit;
    }
#endif
    return UINT64_MAX;
}

unsigned allowed_cores(void)
{
#ifndef WITHOUT_SCHED_GETAFFINITY
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? (unsigned)CPU_COUNT(&allowed) : 1;
#else
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 1 ? (unsigned)online : 1;
#endif
}
