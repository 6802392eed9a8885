#include "base/utf8.h"

#include <utf8proc.h>

#include "base/bytes.h"

size_t utf8_decode(const uint8_t *bytes, size_t size, uint32_t *code_point)
{
    utf8proc_int32_t value = 0;
    const utf8proc_ssize_t length =
        utf8proc_iterate(bytes, (utf8proc_ssize_t)min_size(size, UTF8_MAX), &value);
    *code_point = (uint32_t)value;
    return length > 0 ? (size_t)length : 0;
}

size_t utf8_encode(uint32_t code_point, uint8_t bytes[UTF8_MAX])
{
    return (size_t)utf8proc_encode_char((utf8proc_int32_t)code_point, bytes);
}

size_t sufdb_character_length(sufdb_bytes text)
{
    uint32_t code_point = 0;
    return utf8_decode(text.data, text.length, &code_point);
}

size_t utf8_valid_length(const uint8_t *bytes, size_t size)
{
    size_t at = 0;
    while (at < size) {
        if (at + 16 <= size && is_ascii(bytes + at, 16)) {
            at += 16;
            continue;
        }
        const size_t length = bytes[at] < ASCII_END
                                  ? 1
                                  : sufdb_character_length((sufdb_bytes){bytes + at, size - at});
        if (length == 0) {
            break;
        }
        at += length;
    }
    return at;
}

bool utf8_is_boundary(const uint8_t *bytes, size_t size, size_t offset)
{
    if (offset >= size || !utf8_is_continuation(bytes[offset])) {
        return true;
    }
    for (size_t back = 1; back < UTF8_MAX && back <= offset; back++) {
        if (!utf8_is_continuation(bytes[offset - back])) {
            const sufdb_bytes from_lead = {bytes + offset - back, size - offset + back};
            return sufdb_character_length(from_lead) <= back;
        }
    }
    return true;
}
