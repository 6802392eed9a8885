#include "query/grep/atoms.h"

#include <stdlib.h>

bool reader_accept(regex_reader *reader, const char *word)
{
    const size_t length = strlen(word);
    if ((size_t)(reader->end - reader->at) < length || memcmp(reader->at, word, length) != 0) {
        return false;
    }
    reader->at += length;
    return true;
}

static void add_exactly(const regex_reader *reader, character_class *class, uint32_t character)
{
    encoded_character encoded = {{(uint8_t)character}, 1};
    if (character < ASCII_END) {
        bitmap_set(class->ascii, character);
        return;
    }
    if (reader->compiled->is_utf8) {
        encoded.length = (uint8_t)utf8_encode(character, encoded.bytes);
    }
    for (size_t i = 0; i < class->other_count; i++) {
        if (memcmp(&class->others[i], &encoded, sizeof encoded) == 0) {
            return;
        }
    }
    if (class->other_count < MAX_OTHERS) {
        class->others[class->other_count++] = encoded;
    } else {
        class->any_other = true;
    }
}

static void add_character(const regex_reader *reader, character_class *class, uint32_t character)
{
    const bool is_utf8 = reader->compiled->is_utf8;
    case_variants variants = {{character}, 1};
    if (reader->ignore_case && (is_utf8 || character < ASCII_END)) {
        reader->plan->is_out_of_memory |=
            !case_variants_of(&reader->plan->index->notes->cases, character, &variants);
        class->any_other |= character >= ASCII_END && !regex_cases_are_known();
    }
    for (size_t i = 0; i < variants.count; i++) {
        if (i == 0 || is_utf8 || variants.code_points[i] < ASCII_END) {
            add_exactly(reader, class, variants.code_points[i]);
        }
    }
}

static uint32_t take_character(regex_reader *reader)
{
    uint32_t character = *reader->at;
    reader->at += reader->compiled->is_utf8
                      ? utf8_decode(reader->at, (size_t)(reader->end - reader->at), &character)
                      : 1;
    return character;
}

void read_literal(regex_reader *reader, character_class *class)
{
    add_character(reader, class, take_character(reader));
}

/* PCRE2 itself says which ASCII characters the atom from `start` matches. */
static void ask_for_members(regex_reader *reader, const uint8_t *start, character_class *class)
{
    const sufdb_bytes atom = {start, (size_t)(reader->at - start)};
    reader->is_lost |=
        !regex_ascii_members(reader->compiled, atom, reader->ignore_case, class->ascii);
}

static void skip_past(regex_reader *reader, const char *word)
{
    while (!reader_accept(reader, word) && !reader->is_lost) {
        reader->is_lost = reader->at == reader->end;
        reader->at += !reader->is_lost;
    }
}

/* A name such as [:alpha:]. Anything else that starts so has rules that are not worth knowing. */
static void skip_named_class(regex_reader *reader)
{
    (void)reader_accept(reader, "^");
    while (ascii_is_letter(reader_peek(reader, 0))) {
        reader->at++;
    }
    reader->is_lost |= !reader_accept(reader, ":]");
}

static void read_bracket_item(regex_reader *reader, character_class *class)
{
    if (reader_accept(reader, "[:")) {
        skip_named_class(reader);
        class->any_other = true;
        return;
    }
    reader->is_lost |= reader_peek(reader, 0) == '[' && is_one_of(reader_peek(reader, 1), ".=");
    const bool follows_dash = reader->at[-1] == '-';
    if (reader_accept(reader, "\\")) {
        const uint8_t letter = reader_peek(reader, 0);
        reader->is_lost |= is_one_of(letter, "QEc");
        class->any_other |=
            (ascii_is_letter(letter) && !is_one_of(letter, "abefnrt")) || ascii_is_digit(letter);
    }
    const uint32_t character = take_character(reader);
    if (character >= ASCII_END) {
        class->any_other |= follows_dash; /* a range */
        add_character(reader, class, character);
    }
}

void read_bracket(regex_reader *reader, character_class *class)
{
    const uint8_t *start = reader->at++;
    reader->is_lost |= reader_accept(reader, "[:<:]") || reader_accept(reader, "[:>:]");
    class->any_other = reader_accept(reader, "^");
    const uint8_t *first = reader->at;
    while (!reader->is_lost && reader->at < reader->end &&
           (*reader->at != ']' || reader->at == first)) {
        read_bracket_item(reader, class);
    }
    reader->is_lost |= !reader_accept(reader, "]");
    ask_for_members(reader, start, class);
    for (const char *letter = "ks"; *letter != '\0'; letter++) { /* which have cases beyond ASCII */
        if (class_has_ascii(class, (uint8_t)*letter)) {
            add_character(reader, class, (uint8_t)*letter);
        }
    }
}

static uint32_t take_hexadecimal(regex_reader *reader)
{
    const bool is_braced = reader_accept(reader, "{");
    char digits[8] = "";
    for (size_t count = 0; count < (is_braced ? sizeof digits - 1 : 2) &&
                           is_one_of(reader_peek(reader, 0), "0123456789abcdefABCDEF");
         count++) {
        digits[count] = (char)*reader->at++;
    }
    reader->is_lost |= digits[0] == '\0' || (is_braced && !reader_accept(reader, "}"));
    return (uint32_t)strtoul(digits, NULL, 16);
}

void read_escape(regex_reader *reader, character_class *class)
{
    static const char letters[] = "aefnrt";
    static const char controls[] = "\a\033\f\n\r\t";
    const uint8_t *start = reader->at++;
    const uint8_t letter = reader_peek(reader, 0);
    if (!ascii_is_letter(letter) && !ascii_is_digit(letter)) {
        read_literal(reader, class);
        return;
    }
    reader->at++;
    if (is_one_of(letter, letters)) {
        add_character(reader, class, (uint8_t)controls[strchr(letters, letter) - letters]);
    } else if (letter == 'x') {
        const uint32_t character = take_hexadecimal(reader);
        add_character(reader, class, reader->is_lost ? 0 : character);
    } else if (is_one_of(letter, "dDhHsSvVwWpP")) {
        if (ascii_upper(letter) == 'P' && reader_accept(reader, "{")) {
            skip_past(reader, "}");
        } else if (ascii_upper(letter) == 'P') {
            reader->at += reader->at < reader->end;
        }
        class->any_other = true;
        ask_for_members(reader, start, class);
    } else {
        reader->is_lost = true;
    }
}
