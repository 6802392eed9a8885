/* Any bytes through the tools' escaping: no control byte gets out, and a row can be read back.
 * And as the value of an option. */
#include "common/escape.h"

#include "common/values.h"
#include "target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const sufdb_bytes text = {data, size};
    uint8_t *escaped = malloc(size * ESCAPE_GROWTH + 1);
    require(escaped != NULL);
    size_t length = unescape_into(text, escaped);
    (void)decode_hex(text, escaped, &length);
    for (escape_style style = ESCAPE_ROW; style <= ESCAPE_XML; style++) {
        const sufdb_bytes written = {escaped, escape_into(style, text, escaped)};
        require(is_utf8(written));
        for (size_t i = 0; i < written.length; i++) {
            require(escaped[i] >= ' ' ||
                    (style == ESCAPE_TERMINAL && (escaped[i] == '\n' || escaped[i] == '\t')));
        }
        require(style != ESCAPE_ROW ||
                (unescape_into(written, escaped) == size && memcmp(escaped, data, size) == 0));
    }
    memcpy(escaped, data, size);
    escaped[size] = 0;
    uint64_t number = 0;
    (void)parse_number(text, &number);
    require(!parse_size((const char *)escaped, &number) || number > 0);
    require(!parse_choice("auto|text", (const char *)escaped, &number) || number < 2);
    free(escaped);
    return 0;
}
