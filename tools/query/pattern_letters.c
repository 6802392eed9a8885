#include "query/pattern_letters.h"

#include <ctype.h>

typedef enum {
    LETTER_STRAY = 1,
    LETTER_CODE = 2,
    LETTER_BASE = 4,
    LETTER_OTHER = 8 /* a residue, a gap or a stop */
} letter_kind;

static letter_kind kind_of(int byte)
{
    if (byte == 0 || byte >= 0x80) {
        return LETTER_STRAY;
    }
    return strchr("ACGTU", toupper(byte)) != NULL         ? LETTER_BASE
           : strchr("RYSWKMBDHVN", toupper(byte)) != NULL ? LETTER_CODE
           : isalpha(byte) || strchr("-.*", byte) != NULL ? LETTER_OTHER
                                                          : LETTER_STRAY;
}

static const uint8_t *kinds_by_byte(void)
{
    static uint8_t kinds[UINT8_MAX + 1];
    if (kinds[0] == 0) {
        for (int byte = 0; byte <= UINT8_MAX; byte++) {
            kinds[byte] = (uint8_t)kind_of(byte);
        }
    }
    return kinds;
}

void warn_of_letters(letter_warnings *told, const session *state, const sufdb_search *search,
                     const pattern_batch *batch)
{
    if (!session_has_sequences(state) || search->iupac) { /* which refuses a stray byte */
        return;
    }
    const uint8_t *kinds = kinds_by_byte();
    for (size_t i = 0; i < batch->count; i++) {
        unsigned held = 0;
        for (size_t at = 0; at < batch->patterns[i].length; at++) {
            held |= kinds[batch->patterns[i].data[at]];
        }
        const sufdb_bytes given = batch->given[i];
        if ((held & LETTER_STRAY) != 0 && !told->of_strays) {
            told->of_strays = true;
            tell(
                "warning: '%.*s' has a space, quote or other byte that is no letter of a sequence, "
                "and is searched for with it",
                shown_length(given), (const char *)given.data);
        }
        /* Without a base, it is rather a search for the genome's own N. */
        if (held == (LETTER_BASE | LETTER_CODE) && state->content != SUFDB_CONTENT_PROTEIN &&
            !told->of_codes) {
            told->of_codes = true;
            tell("warning: '%.*s' has an ambiguity code, which without --iupac matches only itself",
                 shown_length(given), (const char *)given.data);
        }
    }
}
