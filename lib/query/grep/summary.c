#include "query/grep/summary.h"

static void set_to_empty_string(shape_set *set)
{
    set->count = 1;
    set->shapes[0].length = 0;
}

void summary_of_nothing(summary *result)
{
    *result = (summary){.is_exact = true};
    set_to_empty_string(&result->starts);
    set_to_empty_string(&result->ends);
}

void summary_of_anything(summary *result)
{
    summary_of_nothing(result);
    result->is_exact = false;
}

void summary_of_class(planner *plan, const character_class *class, summary *result)
{
    summary_of_anything(result);
    if (plan->classes.count > UINT16_MAX) {
        return;
    }
    if (!vector_push(&plan->classes, *class)) {
        plan->is_out_of_memory = true;
        return;
    }
    vector_last(&plan->classes)->ascii[0] &= ~(UINT64_C(1) << '\n'); /* no line has one */
    result->is_exact = true;
    result->starts.shapes[0] = result->ends.shapes[0] =
        (shape){1, {(uint16_t)(plan->classes.count - 1)}};
}

/* Each of `left` followed by each of `right`; false if that is too many or too long. */
static bool cross(const shape_set *left, const shape_set *right, shape_set *product)
{
    product->count = 0;
    for (const shape *a = left->shapes; a < left->shapes + left->count; a++) {
        for (const shape *b = right->shapes; b < right->shapes + right->count; b++) {
            if (product->count == MAX_SHAPES || a->length + b->length > MAX_SHAPE) {
                return false;
            }
            shape *joined = &product->shapes[product->count++];
            *joined = *a;
            memcpy(joined->classes + a->length, b->classes, b->length * sizeof *b->classes);
            joined->length += b->length;
        }
    }
    return true;
}

void summary_append(planner *plan, summary *into, summary *next)
{
    shape_set seam;
    const bool joins = cross(&into->ends, &next->starts, &seam);
    clue_and(&into->inside, &next->inside);
    if (joins && !into->is_exact && !next->is_exact) {
        clue_consider(plan, &into->inside, &seam);
    }
    if (!joins && !into->is_exact) {
        clue_consider(plan, &into->inside, &into->ends);
    }
    if (!joins && !next->is_exact) {
        clue_consider(plan, &into->inside, &next->starts);
    }
    if (joins && into->is_exact) {
        into->starts = seam;
    }
    into->ends = joins && next->is_exact ? seam : next->ends;
    into->is_exact = joins && into->is_exact && next->is_exact;
}

void summary_finish(planner *plan, summary *whole)
{
    clue_consider(plan, &whole->inside, &whole->starts);
    if (!whole->is_exact) {
        clue_consider(plan, &whole->inside, &whole->ends);
    }
}

void summary_unite(planner *plan, summary *into, summary *other)
{
    const bool stays_exact =
        into->is_exact && other->is_exact && into->starts.count + other->starts.count <= MAX_SHAPES;
    if (!stays_exact) {
        summary_finish(plan, into);
        summary_finish(plan, other);
    }
    clue_or(plan, &into->inside, &other->inside);
    into->is_exact = stays_exact;
    if (!shapes_unite(&into->starts, &other->starts)) {
        set_to_empty_string(&into->starts);
    }
    if (!shapes_unite(&into->ends, &other->ends)) {
        set_to_empty_string(&into->ends);
    }
}

void summary_repeat(planner *plan, summary *part, uint32_t least, uint32_t most)
{
    summary copy;
    if (least == 0 && most == 1 && part->is_exact) {
        summary_of_nothing(&copy);
        summary_unite(plan, part, &copy);
    } else if (least == 0) {
        clue_free(&part->inside);
        summary_of_anything(part);
    } else {
        /* A match both starts and ends with any smaller number of copies. */
        const summary one = {part->is_exact, part->starts, part->ends, {0}};
        uint32_t copies = 1;
        for (shape_set longer; copies < min_u32(least, MAX_SHAPE) && part->is_exact &&
                               cross(&part->ends, &one.starts, &longer);
             copies++) {
            copy = one;
            summary_append(plan, part, &copy);
        }
        part->is_exact &= copies == most;
    }
}
