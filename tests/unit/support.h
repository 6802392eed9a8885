/* What all suites share: seeded randomness, scratch files, and text to compare results by. */
#ifndef SUFDB_TESTS_SUPPORT_H
#define SUFDB_TESTS_SUPPORT_H

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* Check has an obsolete macro of the same name as one of the library's. */
#pragma push_macro("fail")
#undef fail
#include <check.h>
#undef fail
#pragma pop_macro("fail")

#include "base/bytes.h"
#include "base/vector.h"
#include "sufdb.h"

/* Unlike ck_assert this is silent on success, which in an inner loop is far quicker. */
#define REQUIRE(condition) ((condition) ? (void)0 : fail_at(__FILE__, __LINE__, #condition))

/* `call` is given `&error`. */
#define REQUIRE_OK(call)                                \
    do {                                                \
        sufdb_error error;                              \
        if ((call) != SUFDB_OK) {                       \
            fail_at(__FILE__, __LINE__, error.message); \
        }                                               \
    } while (0)

#define REQUIRE_ERROR(call, wanted, words)                              \
    do {                                                                \
        sufdb_error error = {0};                                        \
        require_error(__FILE__, __LINE__, call, &error, wanted, words); \
    } while (0)

_Noreturn void fail_at(const char *file, int line, const char *what);
void require_error(const char *file, int line, sufdb_status status, const sufdb_error *error,
                   sufdb_status wanted, const char *words);

/* Each round of a property test seeds with its number, plus SUFDB_TEST_SEED if that is set. */
void seed_random(int round);
uint32_t random_below(size_t bound);
uint32_t random_between(uint32_t least, uint32_t most);
bool one_in(uint32_t chances);

/* Either, so that every property is tested on both. SUFDB_TEST_LAYOUT=fast or small forces one. */
sufdb_layout random_layout(void);

#define PICK(array) ((array)[random_below(COUNT_OF(array))])

static inline sufdb_bytes text_of(const char *string)
{
    return (sufdb_bytes){(const uint8_t *)string, strlen(string)};
}

#define LITERAL(string) ((sufdb_bytes){(const uint8_t *)(string), sizeof(string) - 1})

static inline sufdb_bytes view_of(const byte_vector *bytes)
{
    return (sufdb_bytes){bytes->items, bytes->count};
}

static inline sufdb_bytes slice(sufdb_bytes text, size_t offset, size_t length)
{
    return (sufdb_bytes){text.data + offset, min_size(length, text.length - offset)};
}

bool same_bytes(sufdb_bytes a, sufdb_bytes b);
void append(byte_vector *into, sufdb_bytes bytes);

/* Results as lines of text, so that a failure shows them. */
typedef byte_vector transcript;

/* Keeps only the first `limit` rows, or all for 0. */
void keep_first_rows(transcript *rows, size_t limit);

void note(transcript *rows, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Fails at the first line that differs. Empties both. */
#define REQUIRE_SAME(got, wanted) require_same(__FILE__, __LINE__, got, wanted)
void require_same(const char *file, int line, transcript *got, transcript *wanted);

#define REQUIRE_ROWS(got, literal) require_rows(__FILE__, __LINE__, got, literal)
void require_rows(const char *file, int line, transcript *got, const char *rows);

/* Tests run in a scratch folder, which this empties. */
void clear_scratch(void);
void write_file(const char *path, sufdb_bytes contents);
byte_vector read_file(const char *path);

/* Adds a case whose tests each start in an empty scratch folder. */
TCase *add_case(Suite *suite, const char *name);

/* Begins the function that makes a suite, and has the runner call it. */
#define SUITE(name)                                                \
    static Suite *name(void);                                      \
    __attribute__((constructor)) static void register_##name(void) \
    {                                                              \
        register_suite(name);                                      \
    }                                                              \
    static Suite *name(void)

void register_suite(Suite *(*make)(void));

#endif
