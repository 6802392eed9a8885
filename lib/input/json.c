/* Moving through JSON, and decoding its strings. */
#include "input/json.h"

#include "base/utf8.h"
#include "input/json_block.h"
#include "input/lines.h"

#define REPLACEMENT_CHARACTER 0xFFFD
#define UNIT_ESCAPE_SIZE ((size_t)6) /* \uXXXX */

/* A quote ends the string unless an odd number of backslashes precede it, so escapes need not be
 * visited. The opening quote bounds the search for those. */
static void cross_string(sufdb_bytes text, json_extent *extent)
{
    const uint8_t *quote = memchr(text.data + extent->end, '"', text.length - extent->end);
    if (quote == NULL) {
        extent->end = text.length;
        return;
    }
    const uint8_t *backslashes = quote;
    while (backslashes[-1] == '\\') {
        backslashes--;
    }
    extent->in_string = (quote - backslashes) % 2 != 0;
    extent->end = (size_t)(quote - text.data) + 1;
}

bool json_find_end(sufdb_bytes text, json_extent *extent)
{
    while (extent->end < text.length) {
        if (extent->in_string) {
            cross_string(text, extent);
            if (!extent->in_string && extent->depth == 0) {
                return true;
            }
            continue;
        }
        const uint8_t byte = text.data[extent->end];
        const bool closes = byte == '}' || byte == ']';
        if (extent->depth == 0 && (closes || byte == ',' || json_is_space(byte))) {
            return true; /* a number or a word has ended */
        }
        extent->end++;
        extent->in_string = byte == '"';
        extent->depth += byte == '{' || byte == '[';
        if (closes && --extent->depth == 0) {
            return true;
        }
    }
    return false;
}

json_type json_type_of(sufdb_bytes value)
{
    switch (value.data[0]) {
    case 'n':
        return JSON_NULL;
    case 't':
    case 'f':
        return JSON_BOOLEAN;
    case '"':
        return JSON_STRING;
    case '[':
        return JSON_ARRAY;
    case '{':
        return JSON_OBJECT;
    default:
        return JSON_NUMBER;
    }
}

const char *json_type_name(json_type type)
{
    static const char *const names[] = {
        [JSON_NULL] = "null",       [JSON_BOOLEAN] = "a boolean", [JSON_NUMBER] = "a number",
        [JSON_STRING] = "a string", [JSON_ARRAY] = "an array",    [JSON_OBJECT] = "an object",
    };
    return names[type];
}

json_iterator json_iterate(sufdb_bytes container)
{
    return (json_iterator){bytes_from(container, 1), container.data[0] == '{'};
}

/* The next key or value; empty at the container's closing bracket, which is never taken. */
static sufdb_bytes take_value(sufdb_bytes *rest)
{
    while (json_is_space(rest->data[0]) || rest->data[0] == ',' || rest->data[0] == ':') {
        *rest = bytes_from(*rest, 1);
    }
    json_extent extent = {0};
    (void)json_find_end(*rest, &extent);
    const sufdb_bytes value = {rest->data, extent.end};
    *rest = bytes_from(*rest, extent.end);
    return value;
}

bool json_next(json_iterator *iterator, json_member *member)
{
    *member = (json_member){.value = take_value(&iterator->rest)};
    if (iterator->has_keys && member->value.length > 0) {
        member->key = json_string_body(member->value);
        member->value = take_value(&iterator->rest);
    }
    return member->value.length > 0;
}

/* The UTF-16 code unit of the \uXXXX at `escape`. */
static uint32_t unit_of(const uint8_t *escape)
{
    uint32_t unit = 0;
    for (size_t i = 2; i < UNIT_ESCAPE_SIZE; i++) {
        unit = unit << 4 | ((escape[i] & 0xFU) + (escape[i] > '9' ? 9 : 0));
    }
    return unit;
}

static uint32_t take_unit_escapes(sufdb_bytes *body)
{
    const uint32_t unit = unit_of(body->data);
    *body = bytes_from(*body, UNIT_ESCAPE_SIZE);
    if (unit < 0xD800 || unit > 0xDFFF) {
        return unit;
    }
    const bool has_next = body->length > 0 && body->data[0] == '\\' && body->data[1] == 'u';
    const uint32_t low = has_next ? unit_of(body->data) : 0;
    if (unit >= 0xDC00 || low < 0xDC00 || low > 0xDFFF) {
        return REPLACEMENT_CHARACTER;
    }
    *body = bytes_from(*body, UNIT_ESCAPE_SIZE);
    return 0x10000 + ((unit - 0xD800) << 10) + (low - 0xDC00);
}

static uint8_t byte_of_escape(uint8_t letter)
{
    switch (letter) {
    case 'b':
        return '\b';
    case 'f':
        return '\f';
    case 'n':
        return '\n';
    case 'r':
        return '\r';
    case 't':
        return '\t';
    default:
        return letter;
    }
}

/* The bytes before the next escape, but at most `limit`. */
static size_t plain_length(sufdb_bytes body, size_t limit)
{
    limit = min_size(body.length, limit);
    const uint8_t *escape = memchr(body.data, '\\', limit);
    return escape != NULL ? (size_t)(escape - body.data) : limit;
}

/* Decodes the escape that `body` starts with, and returns the length of its character. */
static size_t take_escape(sufdb_bytes *body, uint8_t into[UTF8_MAX])
{
    if (body->data[1] == 'u') {
        return utf8_encode(take_unit_escapes(body), into);
    }
    into[0] = byte_of_escape(body->data[1]);
    *body = bytes_from(*body, 2);
    return 1;
}

/* Each piece between two escapes is copied as a whole block, so this reads and writes up to two.
 * Returns the decoded length. */
static size_t unescape_block(const uint8_t *from, json_block block, uint8_t *into)
{
    size_t dropped = 0; /* backslashes */
    memcpy(into, from, JSON_BLOCK);
    for (uint64_t escapes = block.escapes; escapes != 0; escapes &= escapes - 1) {
        const size_t at = lowest_bit(escapes);
        const uint8_t letter = from[at + 1];
        uint8_t *decoded = into + at - dropped++;
        memcpy(decoded, from + at + 1, JSON_BLOCK);
        *decoded =
            (uint8_t)(letter - (letter == 'n') * ('n' - '\n') - (letter == 't') * ('t' - '\t'));
    }
    return block.length - dropped;
}

size_t json_unescape(sufdb_bytes *body, uint8_t *into, size_t capacity)
{
    sufdb_bytes rest = *body;
    size_t size = 0;
    while (rest.length > 0 && capacity - size >= UTF8_MAX) {
        const size_t room = min_size(rest.length, capacity - size);
        const json_block block = json_block_at(rest.data, room / 2);
        if (block.length > 0) {
            size += unescape_block(rest.data, block, into + size);
            rest = bytes_from(rest, block.length);
        } else if (rest.data[0] != '\\') {
            const size_t plain = plain_length(rest, capacity - size);
            memcpy(into + size, rest.data, plain);
            size += plain;
            rest = bytes_from(rest, plain);
        } else {
            size += take_escape(&rest, into + size);
        }
    }
    *body = rest;
    return size;
}

/* The start of a block that decodes to at most `count` bytes. */
static json_block shorten_block(json_block block, size_t count)
{
    if (count >= block.length) {
        return block;
    }
    json_block start = {(unsigned)count, 0};
    for (; block.escapes != 0 && lowest_bit(block.escapes) < start.length;
         block.escapes &= block.escapes - 1) {
        start.escapes |= block.escapes & -block.escapes;
        start.length++;
    }
    start.length = min_u32(start.length, block.length);
    return start;
}

size_t json_skip(sufdb_bytes *body, size_t count)
{
    size_t passed = 0;
    while (body->length > 0 && passed < count) {
        const json_block block =
            shorten_block(json_block_at(body->data, body->length), count - passed);
        if (block.length > 0) {
            passed += block.length - count_bits(block.escapes);
            *body = bytes_from(*body, block.length);
        } else if (body->data[0] == '\\') {
            uint8_t character[UTF8_MAX];
            passed += take_escape(body, character);
        } else {
            const size_t plain = plain_length(*body, count - passed);
            passed += plain;
            *body = bytes_from(*body, plain);
        }
    }
    return passed;
}

size_t json_unescaped_length(sufdb_bytes body)
{
    return json_skip(&body, SIZE_MAX);
}
