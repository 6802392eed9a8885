/* Numbers, sizes and choices as users type them. Each is false for anything else. */
#ifndef SUFDB_TOOLS_VALUES_H
#define SUFDB_TOOLS_VALUES_H

#include "sufdb.h"

/* Plain decimal digits only. */
bool parse_number(sufdb_bytes text, uint64_t *number);

/* Such as "512M" or "1.5GiB"; the units are powers of 1024. */
bool parse_size(const char *text, uint64_t *size);

/* Which of the words, parted by '|', counting from 0. */
bool parse_choice(const char *choices, const char *text, uint64_t *number);

#endif
