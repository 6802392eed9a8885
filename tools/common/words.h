/* Values put into words for people. */
#ifndef SUFDB_TOOLS_WORDS_H
#define SUFDB_TOOLS_WORDS_H

#include "sufdb.h"

/* Such as "40.0 MB", in decimal units. */
typedef struct {
    char text[16];
} size_text;

size_text format_size(uint64_t bytes);

const char *content_name(sufdb_content content);
const char *change_name(sufdb_source_change change);

static inline double percent(uint64_t part, uint64_t whole)
{
    return whole > 0 ? 100 * (double)part / (double)whole : 0;
}

static inline const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

#endif
