/* Users' bytes, written so that they stay text wherever they land. Control characters, the C1 ones
 * included, and bytes that are not UTF-8 become \xHH unless a style says otherwise. */
#ifndef SUFDB_TOOLS_ESCAPE_H
#define SUFDB_TOOLS_ESCAPE_H

#include "sufdb.h"

typedef enum {
    ESCAPE_ROW,      /* also \\ \t \n \r: reversible */
    ESCAPE_MESSAGE,  /* the same, but a backslash stays */
    ESCAPE_TERMINAL, /* backslashes, tabs and line feeds stay */
    ESCAPE_JSON,     /* the inside of a JSON string; only bytes that are not UTF-8 show as \xHH */
    ESCAPE_DOT,      /* a row's form, inside a Graphviz string */
    ESCAPE_XML       /* a row's form, inside an XML element or attribute */
} escape_style;

#define ESCAPE_GROWTH 8 /* the room that each byte needs */

/* Returns the length written. */
size_t escape_into(escape_style style, sufdb_bytes text, uint8_t *into);

/* Whether a row would show all of it as it is; eight bytes at a time, and false for fewer. */
bool needs_no_escape(sufdb_bytes text);

/* Undoes ESCAPE_ROW. Returns the length written, which is no more than the text's. */
size_t unescape_into(sufdb_bytes text, uint8_t *into);

void encode_hex(uint8_t byte, uint8_t pair[2]);

/* Reads pairs of digits, and passes over blanks between them. `into` may be the text itself. */
bool decode_hex(sufdb_bytes text, uint8_t *into, size_t *length);

bool is_utf8(sufdb_bytes text);

/* At most `length` bytes of `text`, without cutting a character. */
sufdb_bytes whole_characters(sufdb_bytes text, size_t length);

#endif
