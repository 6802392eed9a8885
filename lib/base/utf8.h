/* UTF-8 inside text that need not be valid. A byte outside any valid character stands alone. */
#ifndef SUFDB_BASE_UTF8_H
#define SUFDB_BASE_UTF8_H

#include "base/bytes.h"
#include "sufdb.h"

#define UTF8_MAX 4
#define ASCII_END 0x80

static inline bool utf8_is_continuation(uint8_t byte)
{
    return (byte & 0xC0) == 0x80;
}

/* The length of the character at `bytes` and its code point; 0 if there is none. */
size_t utf8_decode(const uint8_t *bytes, size_t size, uint32_t *code_point);

size_t utf8_encode(uint32_t code_point, uint8_t bytes[UTF8_MAX]);

/* The length of the longest prefix that is valid. */
size_t utf8_valid_length(const uint8_t *bytes, size_t size);

/* Whether `offset`, at most `size`, lies inside no character. */
bool utf8_is_boundary(const uint8_t *bytes, size_t size, size_t offset);

static inline bool is_ascii(const uint8_t *bytes, size_t size)
{
    uint64_t bits = 0;
    if (size < 8) {
        for (size_t at = 0; at < size; at++) {
            bits |= bytes[at];
        }
    } else {
        for (size_t at = 0; at < size - 8; at += 8) {
            bits |= load_u64(bytes + at);
        }
        bits |= load_u64(bytes + size - 8);
    }
    return (bits & 0x8080808080808080U) == 0;
}

static inline uint8_t ascii_upper(uint8_t byte)
{
    return (uint8_t)(byte - 'a') < 26 ? (uint8_t)(byte - 'a' + 'A') : byte;
}

static inline bool ascii_is_letter(uint8_t byte)
{
    return (uint8_t)(ascii_upper(byte) - 'A') < 26;
}

static inline bool ascii_is_digit(uint8_t byte)
{
    return (uint8_t)(byte - '0') < 10;
}

#endif
