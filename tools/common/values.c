#include "common/values.h"

#include <stdlib.h>
#include <string.h>

bool parse_number(sufdb_bytes text, uint64_t *number)
{
    *number = 0;
    for (size_t i = 0; i < text.length; i++) {
        const unsigned digit = (unsigned)text.data[i] - '0';
        if (digit > 9 || __builtin_mul_overflow(*number, 10, number) ||
            __builtin_add_overflow(*number, digit, number)) {
            return false;
        }
    }
    return text.length > 0;
}

bool parse_size(const char *text, uint64_t *size)
{
    static const char units[] = "KMGTkmgt";
    const size_t length = strspn(text, "0123456789.");
    char *end = NULL;
    double value = strtod(text, &end);
    const char *rest = text + length;
    const char *unit = *rest != '\0' ? strchr(units, *rest) : NULL;
    if (unit != NULL) {
        value *= (double)(UINT64_C(1) << 10 * ((unit - units) % 4 + 1));
        rest += rest[1] == 'i' ? 2 : 1;
    }
    if (end != text + length || (*rest != '\0' && strcmp(rest, "B") != 0) || value < 1 ||
        value > 1e18) {
        return false;
    }
    *size = (uint64_t)value;
    return true;
}

bool parse_choice(const char *choices, const char *text, uint64_t *number)
{
    for (*number = 0;; ++*number) {
        const size_t length = strcspn(choices, "|");
        if (strlen(text) == length && strncmp(choices, text, length) == 0) {
            return true;
        }
        if (choices[length] == '\0') {
            return false;
        }
        choices += length + 1;
    }
}
