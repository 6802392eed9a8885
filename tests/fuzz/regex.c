/* Any expression: its plan must select the lines that the plain scan does. */
#include "target.h"

static bool add_line(void *sum, const sufdb_grep_result *result)
{
    *(uint64_t *)sum = *(uint64_t *)sum * 31 + result->place.document + result->number;
    return true;
}

static sufdb_index *open_sample(void)
{
    static const char text[] =
        "a\nab\nabc\naab b\nA_1 k\nK\xE2\x84\xAA s\xC5\xBF\n\n\r\nab\r\n\xC3\xA9\xC3\x89x\n\xE9 "
        "a\n[a]\n{1,2}\n(a|b)\n"
        "a.b*c+\n\\ "
        "\t-^$\n0123456789\nQE:=!<>#'"
        "\n\xD0\xB4\xD0\x94\n\xF0\x9F\x98\x80z\naaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaab";
    sufdb_builder *builder = NULL;
    sufdb_index *index = NULL;
    require(sufdb_builder_create("lines", &(sufdb_build_options){.bucket = 4}, &builder, NULL) ==
            SUFDB_OK);
    for (int copy = 0; copy < 3; copy++) {
        const sufdb_bytes bytes = {(const uint8_t *)text, sizeof text - 1};
        require(sufdb_builder_add_document(builder, (sufdb_bytes){bytes.data, 1}, bytes, NULL) ==
                SUFDB_OK);
    }
    require(sufdb_builder_commit(builder, NULL) == SUFDB_OK &&
            sufdb_open("lines", &index, NULL) == SUFDB_OK);
    sufdb_builder_free(builder);
    return index;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static sufdb_index *index;
    index = index != NULL ? index : open_sample();
    uint64_t sums[2] = {0};
    sufdb_status statuses[2];
    for (int scans = 0; scans < 2; scans++) {
        const sufdb_grep_options options = {
            .ignore_case = size % 3 == 0, .with_matches = true, .scan = scans};
        statuses[scans] = sufdb_grep(index, &(sufdb_bytes){data, size}, 1, &options, add_line,
                                     &sums[scans], NULL, NULL);
    }
    require(statuses[1] == SUFDB_ERROR_LIMIT || (statuses[0] == statuses[1] && sums[0] == sums[1]));
    return 0;
}
