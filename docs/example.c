/* Lists a pattern's occurrences.
 *
 *     cc example.c $(pkg-config --cflags --libs sufdb) -o example
 *     ./example INDEX PATTERN */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include <sufdb.h>

static bool print_hit(void *index, const sufdb_hit *hit)
{
    sufdb_document document;
    if (sufdb_get_document((const sufdb_index *)index, hit->place.document, &document, NULL) !=
        SUFDB_OK) {
        return false; /* the index is damaged, and sufdb_locate will say so */
    }
    return printf("%.*s at %" PRIu64 "\n", (int)document.name.length,
                  (const char *)document.name.data, hit->place.offset) > 0;
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        (void)fputs("usage: example INDEX PATTERN\n", stderr);
        return 2;
    }
    const sufdb_bytes pattern = {(const uint8_t *)argv[2], strlen(argv[2])};
    sufdb_index *index = NULL;
    sufdb_error error;
    sufdb_status status = sufdb_open(argv[1], &index, &error);
    if (status == SUFDB_OK) {
        status = sufdb_locate(index, pattern, NULL, print_hit, index, &error);
    }
    if (status != SUFDB_OK) {
        (void)fprintf(stderr, "%s\n", error.message);
    }
    sufdb_close(index);
    return status == SUFDB_OK && fflush(stdout) == 0 ? 0 : 2;
}
