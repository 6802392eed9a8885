/* Any file as an index: every query, the deep check, a pack of it, and a change in place. */
#include "../unit/answers.h"
#include "target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char query[] = "anana\n777\n778\n779\nbanana\n";
    sufdb_index *index = NULL;
    write_input("index", data, size);
    if (sufdb_open("index", &index, NULL) != SUFDB_OK) {
        return 0;
    }
    byte_vector answers = {0};
    sufdb_set_threads(index, 1);
    (void)collect_answers(index, (sufdb_bytes){(const uint8_t *)query, sizeof query - 1}, true,
                          &answers);
    (void)sufdb_verify(index, true, NULL);
    sufdb_close(index);
    vector_free(&answers);
    const sufdb_build_options options = {.threads = 1, .memory = 1 << 28};
    (void)sufdb_remove("index", &(sufdb_bytes){(const uint8_t *)"two", 3}, 1, &options, NULL);
    return 0;
}
