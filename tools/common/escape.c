#include "common/escape.h"

#include <ctype.h>
#include <string.h>

#define ASCII_BYTES 128
#define EACH_BYTE UINT64_C(0x0101010101010101)
#define TOP_BITS (EACH_BYTE << 7)

static uint8_t *put(uint8_t *into, const char *text)
{
    while (*text != '\0') {
        *into++ = (uint8_t)*text++;
    }
    return into;
}

static uint8_t *put_hex(uint8_t *into, const char *prefix, uint8_t byte)
{
    static const char digits[] = "0123456789ABCDEF";
    return put(put(into, prefix), (const char[]){digits[byte / 16], digits[byte % 16], '\0'});
}

static uint8_t *put_byte_code(escape_style style, uint8_t *into, uint8_t byte)
{
    return put_hex(into, style == ESCAPE_JSON || style == ESCAPE_DOT ? "\\\\x" : "\\x", byte);
}

static uint8_t *put_control(escape_style style, uint8_t *into, uint8_t byte)
{
    const char *letter = byte == '\t' ? "\\t" : byte == '\n' ? "\\n" : byte == '\r' ? "\\r" : NULL;
    if (style == ESCAPE_TERMINAL && (byte == '\t' || byte == '\n')) {
        *into = byte;
        return into + 1;
    }
    if (letter != NULL) {
        return put(put(into, style == ESCAPE_DOT ? "\\" : ""), letter);
    }
    return style == ESCAPE_JSON ? put_hex(into, "\\u00", byte) : put_byte_code(style, into, byte);
}

static uint8_t *put_printable(escape_style style, uint8_t *into, uint8_t byte)
{
    const bool is_markup = style == ESCAPE_XML || style == ESCAPE_DOT;
    if (byte == '\\' && style != ESCAPE_MESSAGE && style != ESCAPE_TERMINAL) {
        return put(into, style == ESCAPE_DOT ? "\\\\\\\\" : "\\\\");
    }
    if (byte == '"' && (is_markup || style == ESCAPE_JSON)) {
        return put(into, style == ESCAPE_XML ? "&quot;" : "\\\"");
    }
    if (is_markup && (byte == '&' || byte == '<' || byte == '>')) {
        return put(into, byte == '&' ? "&amp;" : byte == '<' ? "&lt;" : "&gt;");
    }
    *into = byte;
    return into + 1;
}

static uint8_t *put_character(escape_style style, uint8_t *into, const uint8_t *bytes,
                              size_t length)
{
    const bool is_control = length == 2 && bytes[0] == 0xC2 && bytes[1] < 0xA0;
    const bool is_noncharacter =
        length == 3 && bytes[0] == 0xEF && bytes[1] == 0xBF && bytes[2] >= 0xBE;
    if (is_control && style == ESCAPE_JSON) {
        return put_hex(into, "\\u00", bytes[1]);
    }
    for (size_t i = 0; i < length; i++) {
        if (is_control || (is_noncharacter && style == ESCAPE_XML)) {
            into = put_byte_code(style, into, bytes[i]);
        } else {
            *into++ = bytes[i];
        }
    }
    return into;
}

/* How a style writes one ASCII byte. */
typedef struct {
    uint8_t bytes[ESCAPE_GROWTH - 1];
    uint8_t length;
} ascii_form;

/* Code has a tab or a line feed every few words, too often for a branch to be predicted. So each
 * byte's form is copied from a table, which is filled on first use. Only one thread prints. */
static const ascii_form *ascii_forms(escape_style style)
{
    static ascii_form tables[ESCAPE_XML + 1][ASCII_BYTES];
    ascii_form *forms = tables[style];
    if (forms[0].length == 0) {
        for (uint8_t byte = 0; byte < ASCII_BYTES; byte++) {
            uint8_t *start = forms[byte].bytes;
            const uint8_t *end = byte < ' ' || byte == 0x7F ? put_control(style, start, byte)
                                                            : put_printable(style, start, byte);
            forms[byte].length = (uint8_t)(end - start);
        }
    }
    return forms;
}

static uint8_t *put_form(uint8_t *into, const ascii_form *form)
{
    memcpy(into, form, sizeof *form);
    return into + form->length;
}

static uint64_t word_at(const uint8_t *bytes)
{
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

size_t escape_into(escape_style style, sufdb_bytes text, uint8_t *into)
{
    const ascii_form *forms = ascii_forms(style);
    uint8_t *next = into;
    for (size_t at = 0; at < text.length;) {
        if (at + sizeof(uint64_t) <= text.length && (word_at(text.data + at) & TOP_BITS) == 0) {
#pragma GCC unroll 8
            for (size_t i = 0; i < sizeof(uint64_t); i++) {
                next = put_form(next, &forms[text.data[at + i]]);
            }
            at += sizeof(uint64_t);
        } else if (text.data[at] < ASCII_BYTES) {
            next = put_form(next, &forms[text.data[at++]]);
        } else {
            const size_t length =
                sufdb_character_length((sufdb_bytes){text.data + at, text.length - at});
            next = length > 0 ? put_character(style, next, text.data + at, length)
                              : put_byte_code(style, next, text.data[at]);
            at += length > 0 ? length : 1;
        }
    }
    return (size_t)(next - into);
}

sufdb_bytes whole_characters(sufdb_bytes text, size_t length)
{
    if (length >= text.length) {
        return text;
    }
    for (size_t back = 1; back <= 3 && back <= length; back++) {
        const sufdb_bytes rest = {text.data + length - back, text.length - length + back};
        if (sufdb_character_length(rest) > back) {
            return (sufdb_bytes){text.data, length - back};
        }
    }
    return (sufdb_bytes){text.data, length};
}

/* Whether any of eight bytes is beyond ASCII, below a space, DEL, or a backslash. */
static bool has_escaped(uint64_t word)
{
    return ((word | (word - EACH_BYTE * ' ') | (word + EACH_BYTE) |
             ((word ^ EACH_BYTE * '\\') - EACH_BYTE)) &
            TOP_BITS) != 0;
}

bool needs_no_escape(sufdb_bytes text)
{
    if (text.length < sizeof(uint64_t)) {
        return false;
    }
    const size_t last = text.length - sizeof(uint64_t);
    for (size_t at = 0; at < last; at += sizeof(uint64_t)) {
        if (has_escaped(word_at(text.data + at))) {
            return false;
        }
    }
    return !has_escaped(word_at(text.data + last));
}

/* The byte that two digits at `at` stand for, or -1. */
static int hex_pair(sufdb_bytes text, size_t at)
{
    int value = 0;
    for (size_t i = at; i < at + 2; i++) {
        if (i >= text.length || isxdigit(text.data[i]) == 0) {
            return -1;
        }
        value = value * 16 +
                (text.data[i] <= '9' ? text.data[i] - '0' : tolower(text.data[i]) - 'a' + 10);
    }
    return value;
}

size_t unescape_into(sufdb_bytes text, uint8_t *into)
{
    size_t length = 0;
    for (size_t at = 0; at < text.length; at++) {
        const int code = text.data[at] == '\\' && at + 1 < text.length ? text.data[at + 1] : 0;
        if (code == 'x' && hex_pair(text, at + 2) >= 0) {
            into[length++] = (uint8_t)hex_pair(text, at + 2);
            at += 3;
        } else {
            into[length++] = code == 't'   ? '\t'
                             : code == 'n' ? '\n'
                             : code == 'r' ? '\r'
                                           : text.data[at];
            at += code == 't' || code == 'n' || code == 'r' || code == '\\';
        }
    }
    return length;
}

void encode_hex(uint8_t byte, uint8_t pair[2])
{
    (void)put_hex(pair, "", byte);
}

bool decode_hex(sufdb_bytes text, uint8_t *into, size_t *length)
{
    *length = 0;
    for (size_t at = 0; at < text.length; at++) {
        if (isblank(text.data[at]) == 0) {
            const int byte = hex_pair(text, at++);
            if (byte < 0) {
                return false;
            }
            into[(*length)++] = (uint8_t)byte;
        }
    }
    return true;
}

bool is_utf8(sufdb_bytes text)
{
    for (size_t at = 0, length = 1; at < text.length; at += length) {
        length = text.data[at] < 0x80
                     ? 1
                     : sufdb_character_length((sufdb_bytes){text.data + at, text.length - at});
        if (length == 0) {
            return false;
        }
    }
    return true;
}
