#include "build/budget.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/bytes.h"

#define PROGRAM_BYTES ((uint64_t)5 << 20)
#define THREAD_SHARE 16 /* of the budget */
#define THREAD_BYTES ((uint64_t)2 << 20)

/* A file's number, or no limit: cgroups write "max" for that. */
static uint64_t read_limit(const char *root, const char *group, const char *name)
{
    char path[PATH_MAX];
    char line[32];
    const bool fits =
        (size_t)snprintf(path, sizeof path, "%s%s/%s", root, group, name) < sizeof path;
    FILE *file = fits ? fopen(path, "re") : NULL;
    if (file == NULL) {
        return UINT64_MAX;
    }
    const uint64_t limit = fgets(line, sizeof line, file) != NULL ? strtoull(line, NULL, 10) : 0;
    (void)fclose(file);
    return limit > 0 ? limit : UINT64_MAX;
}

/* The lowest limit of a group and those above it. Cuts `group` up. */
static uint64_t lowest_limit(const char *root, char *group, const char *name)
{
    uint64_t limit = read_limit(root, group, name);
    for (char *slash = strrchr(group, '/'); slash != NULL; slash = strrchr(group, '/')) {
        *slash = '\0';
        limit = min_size(limit, read_limit(root, group, name));
    }
    return limit;
}

static uint64_t cgroup_limit(void)
{
    uint64_t limit = UINT64_MAX;
    FILE *groups = fopen("/proc/self/cgroup", "re");
    if (groups == NULL) {
        return limit;
    }
    for (char line[PATH_MAX]; fgets(line, sizeof line, groups) != NULL;) {
        line[strcspn(line, "\n")] = '\0';
        char *version_1 = strstr(line, ":memory:");
        if (strncmp(line, "0::", 3) == 0) {
            limit = min_size(limit, lowest_limit("/sys/fs/cgroup", line + 3, "memory.max"));
        } else if (version_1 != NULL) {
            limit = min_size(limit, lowest_limit("/sys/fs/cgroup/memory", version_1 + 8,
                                                 "memory.limit_in_bytes"));
        }
    }
    (void)fclose(groups);
    return limit;
}

uint64_t budget_default(void)
{
    const uint64_t machine = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    return min_size(machine, cgroup_limit()) / 4 * 3;
}

uint64_t budget_usable(uint64_t budget)
{
    return max_size(budget - budget / THREAD_SHARE, PROGRAM_BYTES) - PROGRAM_BYTES;
}

uint64_t budget_for(uint64_t usable)
{
    return divide_up(usable + PROGRAM_BYTES, THREAD_SHARE - 1) * THREAD_SHARE;
}

unsigned budget_threads(uint64_t budget, unsigned threads)
{
    return (unsigned)min_size(threads, budget / THREAD_SHARE / THREAD_BYTES + 1);
}

unsigned budget_rate(sufdb_algorithm algorithm, uint32_t bucket)
{
    /* The text, LMDB's copy of it, four for the sorted suffixes, and two for all else; but when
     * most nodes are stored, they outweigh all that. */
    return max_u32(algorithm == SUFDB_ALGORITHM_UKKONEN ? 40 : 8, 4 + 32 / bucket);
}
