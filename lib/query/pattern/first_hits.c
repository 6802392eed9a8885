/* The text is read for a fraction of the time that the leaves would take. If that has not found
 * enough, as when the string is common only near the end, the leaves are taken after all. A
 * long string is sought by its first bytes, and then compared. */
#include "query/pattern/first_hits.h"

#include "query/pattern/string_marks.h"
#include "query/pattern/text_scan.h"
#include "tree/text.h"

/* The bytes that are read in a quarter of the time of one leaf. */
#define BYTES_PER_LEAF 8
#define BYTES_PER_PACKED_LEAF 128

#define LEAVES_PER_MISS 32

#define FIRST_STEP 64 /* bytes that are read at once; it doubles */
#define LARGEST_STEP 8192

typedef struct {
    const hit_set *hits;
    const pattern_locus *locus;
    uint32_t witness;
    sufdb_bytes head;     /* of the string */
    uint32_t misses_left; /* places with the head alone, before the leaves would be quicker */
    u32_vector *found;
} first_search;

static bool wants_more(const first_search *search)
{
    return search->found->count < search->hits->limit && search->misses_left > 0;
}

static bool has_whole_string(first_search *search, const segment *seg, uint32_t position)
{
    const uint32_t length = search->locus->at.depth;
    if (segment_suffix_length(seg, position) < length) {
        return false;
    }
    const bool is_whole = length == search->head.length ||
                          segment_lce(seg, position, search->witness, length) == length;
    search->misses_left -= !is_whole;
    return is_whole;
}

/* Appends the live occurrences that start in `range`, while more are wanted. */
static bool find_in_range(first_search *search, text_range range)
{
    const sufdb_index *index = search->hits->index;
    const segment *seg = locus_segment(index, search->locus);
    const text_range reach = {
        range.start, min_u32(range.end + (uint32_t)search->head.length, segment_text_size(seg))};
    uint8_t room[LARGEST_STEP + MAX_SCANNED_STRING];
    uint64_t marks[LARGEST_STEP / 64];
    mark_string(index->simd, (sufdb_bytes){segment_text(seg, reach, room), reach.end - reach.start},
                range.end - range.start, search->head, marks);
    bit_scan scan = bit_scan_of(marks, 0, bitmap_words(range.end - range.start));
    for (uint32_t offset; wants_more(search) && bit_scan_next(&scan, &offset);) {
        const uint32_t position = range.start + offset;
        sufdb_place place;
        if (has_whole_string(search, seg, position) &&
            index_place_of(index, search->locus->segment, position, &place) &&
            !vector_push(search->found, position)) {
            return false;
        }
    }
    return true;
}

static bool find_first(const hit_set *hits, const pattern_locus *locus, uint32_t end,
                       u32_vector *found)
{
    const segment *seg = locus_segment(hits->index, locus);
    const uint32_t witness = cursor_witness(seg, &locus->at);
    if (segment_suffix_length(seg, witness) < locus->at.depth) {
        segment_report_damage(seg);
        return true;
    }
    uint8_t room[MAX_SCANNED_STRING];
    const uint32_t head = min_u32(locus->at.depth, MAX_SCANNED_STRING);
    first_search search = {
        .hits = hits,
        .locus = locus,
        .witness = witness,
        .head = {segment_text(seg, (text_range){witness, witness + head}, room), head},
        .misses_left = cursor_width(&locus->at) / LEAVES_PER_MISS + 1,
        .found = found};
    for (uint32_t start = 0, step = FIRST_STEP; start < end && wants_more(&search);
         start += step, step = min_u32(2 * step, LARGEST_STEP)) {
        if (!find_in_range(&search, (text_range){start, min_u32(start + step, end)})) {
            return false;
        }
    }
    return true;
}

/* How far the text may be read; 0 unless evenly spread occurrences would be found by then. */
static uint32_t bytes_to_try(const hit_set *hits, const pattern_locus *locus)
{
    const segment *seg = locus_segment(hits->index, locus);
    const uint64_t leaves = cursor_width(&locus->at);
    if (hits->limit == 0 || hits->limit > leaves / BYTES_PER_LEAF || locus->at.depth == 0) {
        return 0;
    }
    const uint64_t size = segment_text_size(seg);
    const uint64_t bytes =
        leaves * (segment_is_compressed(seg) ? BYTES_PER_PACKED_LEAF : BYTES_PER_LEAF);
    return bytes >= hits->limit * size / leaves ? (uint32_t)min_size(bytes, size) : 0;
}

bool hits_add_locus(hit_set *hits, const pattern_locus *locus, uint32_t tag)
{
    const uint32_t end = bytes_to_try(hits, locus);
    u32_vector found = {0};
    bool has_memory = end == 0 || find_first(hits, locus, end, &found);
    if (end > 0 && found.count == hits->limit) {
        for (size_t i = 0; i < found.count && has_memory; i++) {
            has_memory = hits_add(hits, locus->segment, found.items[i], tag);
        }
    } else if (has_memory) {
        has_memory = hits_add_leaves(hits, locus->segment, locus->at.first, locus->at.end, tag);
    }
    vector_free(&found);
    return has_memory;
}
