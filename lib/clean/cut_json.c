/* The strings are visited in the order in which they were joined into the text, which need not be
 * their order in the record. Each is walked once, escape by escape, past the cuts that touch it. */
#include "clean/cut_json.h"

#include "input/json_path.h"
#include "input/json_records.h"

typedef struct {
    json_cuts *found;
    const uint8_t *record;
    cut_range cuts;  /* those that have not been passed */
    uint64_t offset; /* in the text, of the next string, while any cuts are left */
} cut_walk;

/* False when memory is out. */
static bool cut_string(cut_walk *walk, sufdb_bytes body)
{
    json_cuts *found = walk->found;
    const uint64_t start = walk->offset;
    const uint64_t bytes_before = found->bytes;
    uint64_t at = start;
    while (walk->cuts.count > 0 && body.length > 0) {
        const text_cut cut = walk->cuts.items[0];
        at += json_skip(&body, max_size(cut.start, at) - at);
        const uint32_t hole_start = (uint32_t)(body.data - walk->record);
        const size_t length = json_skip(&body, max_size(cut.end, at) - at);
        if (length > 0 &&
            !vector_push(&found->holes,
                         (text_cut){0, hole_start, (uint32_t)(body.data - walk->record)})) {
            return false;
        }
        found->bytes += length;
        at += length;
        if (cut.end <= at) {
            walk->cuts = (cut_range){walk->cuts.items + 1, walk->cuts.count - 1};
        }
    }
    found->has_text_left |= body.length > 0 || found->bytes - bytes_before < at - start;
    walk->offset = at;
    return true;
}

static bool cut_field(cut_walk *walk, const parser *input, const char *field)
{
    const sufdb_bytes record = input->spelling;
    json_selection selection;
    json_select_among(&selection, record, field, &input->options);
    for (sufdb_bytes value; json_next_field(&selection, &value) == JSON_FIELD_FOUND;
         walk->offset++) {
        const uint32_t start = (uint32_t)(value.data - record.data);
        if (json_type_of(value) == JSON_STRING &&
            !(vector_push(&walk->found->values, (text_cut){.start = start}) &&
              cut_string(walk, json_string_body(value)))) {
            return false;
        }
    }
    return true;
}

static int compare_starts(const void *a, const void *b)
{
    return order_of(((const text_cut *)a)->start, ((const text_cut *)b)->start);
}

sufdb_status json_cuts_find(json_cuts *found, const parser *input, cut_range cuts,
                            sufdb_error *error)
{
    found->holes.count = 0;
    found->values.count = 0;
    found->bytes = 0;
    found->has_text_left = false;
    cut_walk walk = {.found = found, .record = input->spelling.data, .cuts = cuts};
    for (size_t i = 0; json_field(&input->options, i) != NULL; i++) {
        TRY(check_memory(cut_field(&walk, input, json_field(&input->options, i)), error));
    }
    if (found->values.count == 1) {
        return SUFDB_OK;
    }
    vector_sort(&found->holes, compare_starts);
    vector_sort(&found->values, compare_starts);
    for (size_t i = 1; i < found->values.count; i++) {
        if (found->values.items[i].start == found->values.items[i - 1].start) {
            return parser_fail(input, input->record_line, error,
                               "two of the fields lead to one string, which would be cut as a copy "
                               "of itself; index it once");
        }
    }
    return SUFDB_OK;
}

void json_cuts_free(json_cuts *found)
{
    vector_free(&found->holes);
    vector_free(&found->values);
}
