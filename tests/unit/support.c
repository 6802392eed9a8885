#include "support.h"

#include <ftw.h>
#include <stdarg.h>

#define TEST_SECONDS 120

static uint64_t random_state;

void fail_at(const char *file, int line, const char *what)
{
    ck_abort_msg("%s:%d: %s", file, line, what);
    abort();
}

void require_error(const char *file, int line, sufdb_status status, const sufdb_error *error,
                   sufdb_status wanted, const char *words)
{
    ck_assert_msg(status == wanted && error->status == wanted &&
                      strstr(error->message, words) != NULL,
                  "%s:%d: status %d, \"%s\"; wanted %d, \"%s\"", file, line, status, error->message,
                  wanted, words);
}

void seed_random(int round)
{
    const char *offset = getenv("SUFDB_TEST_SEED");
    random_state = (uint64_t)round + (offset != NULL ? strtoul(offset, NULL, 10) << 32 : 0);
}

/* SplitMix64. */
uint32_t random_below(size_t bound)
{
    uint64_t mixed = random_state += 0x9E3779B97F4A7C15U;
    mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9U;
    mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EBU;
    return (uint32_t)((mixed ^ (mixed >> 31)) % max_size(bound, 1));
}

uint32_t random_between(uint32_t least, uint32_t most)
{
    return least + random_below((size_t)most - least + 1);
}

sufdb_layout random_layout(void)
{
    const char *forced = getenv("SUFDB_TEST_LAYOUT");
    const bool is_small = random_below(2) == 0;
    return (forced != NULL ? strcmp(forced, "small") == 0 : is_small) ? SUFDB_LAYOUT_SMALL
                                                                      : SUFDB_LAYOUT_FAST;
}

bool one_in(uint32_t chances)
{
    return random_below(chances) == 0;
}

bool same_bytes(sufdb_bytes a, sufdb_bytes b)
{
    return a.length == b.length && (a.length == 0 || memcmp(a.data, b.data, a.length) == 0);
}

void append(byte_vector *into, sufdb_bytes bytes)
{
    REQUIRE(bytes_append(into, bytes.data, bytes.length));
}

void keep_first_rows(transcript *rows, size_t limit)
{
    for (size_t at = 0; at < rows->count && limit > 0; at++) {
        if (rows->items[at] == '\n' && --limit == 0) {
            rows->count = at + 1;
        }
    }
}

void note(transcript *rows, const char *format, ...)
{
    char row[256];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(row, sizeof row, format, arguments);
    va_end(arguments);
    append(rows, text_of(row));
}

void require_same(const char *file, int line, transcript *got, transcript *wanted)
{
    REQUIRE(vector_push(got, 0) && vector_push(wanted, 0));
    if (!same_bytes(view_of(got), view_of(wanted))) {
        size_t start = 0;
        for (size_t at = 0; got->items[at] == wanted->items[at] && got->items[at] != 0; at++) {
            start = got->items[at] == '\n' ? at + 1 : start;
        }
        ck_abort_msg("%s:%d: from byte %zu got\n%.200s\nbut wanted\n%.200s", file, line, start,
                     (const char *)got->items + start, (const char *)wanted->items + start);
    }
    vector_free(got);
    vector_free(wanted);
}

void require_rows(const char *file, int line, transcript *got, const char *rows)
{
    transcript wanted = {0};
    append(&wanted, text_of(rows));
    require_same(file, line, got, &wanted);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status;
    (void)type;
    return place->level > 0 ? remove(path) : 0;
}

void clear_scratch(void)
{
    if (nftw(".", remove_entry, 16, FTW_DEPTH | FTW_PHYS) != 0) {
        abort();
    }
}

void write_file(const char *path, sufdb_bytes contents)
{
    FILE *file = fopen(path, "wbe");
    REQUIRE(file != NULL);
    REQUIRE(contents.length == 0 || fwrite(contents.data, contents.length, 1, file) == 1);
    REQUIRE(fclose(file) == 0);
}

byte_vector read_file(const char *path)
{
    byte_vector contents = {0};
    FILE *file = fopen(path, "rbe");
    REQUIRE(file != NULL);
    uint8_t block[4096];
    for (size_t count = 1; count > 0;) {
        count = fread(block, 1, sizeof block, file);
        append(&contents, (sufdb_bytes){block, count});
    }
    REQUIRE(fclose(file) == 0);
    return contents;
}

TCase *add_case(Suite *suite, const char *name)
{
    TCase *tests = tcase_create(name);
    tcase_set_timeout(tests, TEST_SECONDS);
    tcase_add_checked_fixture(tests, clear_scratch, NULL);
    suite_add_tcase(suite, tests);
    return tests;
}
