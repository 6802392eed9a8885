#include "common/words.h"

#include <stdio.h>

size_text format_size(uint64_t bytes)
{
    static const char *const units[] = {"B", "kB", "MB", "GB", "TB", "PB", "EB"};
    double value = (double)bytes;
    size_t unit = 0;
    for (; value >= 999.95; unit++) {
        value /= 1000;
    }
    size_text size;
    (void)snprintf(size.text, sizeof size.text, "%.*f %s", unit > 0, value, units[unit]);
    return size;
}

const char *content_name(sufdb_content content)
{
    static const char *const names[] = {[SUFDB_CONTENT_TEXT] = "text",
                                        [SUFDB_CONTENT_RAW] = "raw",
                                        [SUFDB_CONTENT_DNA] = "DNA",
                                        [SUFDB_CONTENT_RNA] = "RNA",
                                        [SUFDB_CONTENT_PROTEIN] = "protein"};
    return names[content];
}

const char *change_name(sufdb_source_change change)
{
    return change == SUFDB_SOURCE_NEW       ? "new"
           : change == SUFDB_SOURCE_CHANGED ? "changed"
                                            : "deleted";
}
