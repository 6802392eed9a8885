#include "tree/segment.h"

#include "tree/minima.h"

void segment_prepare(segment *part, simd_level simd)
{
    const segment_header *header = &part->header;
    part->text = (text_view){.bytes = part->whole[ARRAY_TEXT],
                             .size = header->text_size,
                             .document_count = header->document_count,
                             .starts = segment_array(part, ARRAY_STARTS),
                             .separator = header->separator,
                             .separator_is_ambiguous = header->separator_is_ambiguous != 0,
                             .simd = simd};
    part->leaf_count = layout_leaf_count(header);
    part->leaf_bits = layout_leaf_bits(header);
}

sufdb_bytes segment_piece(const segment *part, array_kind array, uint32_t piece)
{
    return (sufdb_bytes){array == ARRAY_LEAVES ? part->leaf_pieces.items[piece]

                         : array == ARRAY_NODES ? part->node_pieces.items[piece]
                                                : part->whole[array],
                         layout_piece_size(&part->header, array, piece)};
}

void segment_read_leaves(const segment *part, uint32_t first, uint32_t count, uint32_t *positions)
{
    const uint32_t piece_leaves = 1U << part->header.piece_shift;
    for (uint32_t done = 0, taken = 0; done < count; done += taken) {
        const uint32_t rank = first + done;
        const uint32_t blocks =
            min_u32(count - done, piece_leaves - rank % piece_leaves) / BLOCK_LEAVES;
        if (rank % BLOCK_LEAVES != 0 || blocks == 0) {
            positions[done] = segment_leaf(part, rank);
            taken = 1;
            continue;
        }
        taken = blocks * BLOCK_LEAVES;
        if (leaf_blocks_read(segment_block(part, rank), part->leaf_bits, blocks,
                             positions + done) >= part->text.size) {
            segment_report_damage(part);
            memset(positions + done, 0, taken * sizeof *positions);
        }
    }
}

void leaf_scan_start(leaf_scan *scan, const segment *part, uint32_t first, uint32_t end)
{
    scan->part = part;
    scan->first = first;
    scan->count = 0;
    scan->end = max_u32(first, end);
}

bool leaf_scan_next(leaf_scan *scan)
{
    scan->first += scan->count;
    scan->count = min_u32(SCANNED_LEAVES, scan->end - scan->first);
    segment_read_leaves(scan->part, scan->first, scan->count, scan->positions);
    return scan->count > 0;
}

/* Not below `lce_count` if the position has none. */
static uint32_t sample_rank(const segment *part, uint32_t position)
{
    const uint32_t number =
        cover_ranked_number(part->whole[ARRAY_LCE_PERIODS], cover_slot(part->cover, position));
    return number < part->header.lce_count ? u32_at(segment_array(part, ARRAY_LCE_RANKS), number)
                                           : COVER_UNRANKED;
}

uint32_t segment_lce(const segment *part, uint32_t a, uint32_t b, uint32_t limit)
{
    const text_view *text = &part->text;
    if (a == b) {
        return min_u32(text_suffix_length(text, a), limit);
    }

    const uint32_t shift = cover_shift(part->cover, a, b);
    const uint32_t direct = limit <= COVER_PERIOD + COVER_LONG ? limit : shift + COVER_LONG;
    const uint32_t shared = text_common_length(text, a, b, direct);
    if (shared < direct || shared == limit) {
        return shared;
    }
    const uint32_t rank_a = sample_rank(part, a + shift);
    const uint32_t rank_b = sample_rank(part, b + shift);
    if (rank_a != rank_b && max_u32(rank_a, rank_b) < part->header.lce_count) {
        const uint32_t rest =
            minima_query(segment_array(part, ARRAY_LCE_MINIMA), part->header.lce_count,
                         min_u32(rank_a, rank_b) + 1, max_u32(rank_a, rank_b) + 1);
        if (rest < text->size - max_u32(a, b) - shift) {
            return min_u32(shift + rest, limit);
        }
    }
    segment_report_damage(part);
    return shared;
}

uint32_t segment_line_number(const segment *part, uint32_t document, uint32_t position)
{
    const uint32_t rest = position % LINE_STRIDE;
    return 1 + u32_at(segment_array(part, ARRAY_LINES), position / LINE_STRIDE) -
           u32_at(segment_array(part, ARRAY_FIRST_LINES), document) +
           (uint32_t)simd_count_byte(part->text.simd, part->text.bytes + position - rest, rest,
                                     '\n');
}

static sufdb_bytes name_of(const segment *part, uint32_t document)
{
    const u32_array starts = segment_array(part, ARRAY_NAME_STARTS);
    const uint32_t start = u32_at(starts, document);
    const uint32_t end = u32_at(starts, document + 1);
    if (start > end || end > part->header.names_size) {
        segment_report_damage(part);
    } else if (start < end) {
        return (sufdb_bytes){part->whole[ARRAY_NAMES] + start, end - start};
    }
    return (sufdb_bytes){part->text.bytes, 0};
}

sufdb_document segment_document(const segment *part, uint32_t document)
{
    const text_view *text = &part->text;
    const uint32_t start = text_document_start(text, document);
    const uint32_t end = text_document_end(text, document);
    if (start != u32_at(text->starts, document) || end + 1 != u32_at(text->starts, document + 1)) {
        segment_report_damage(part);
    }
    return (sufdb_document){.name = name_of(part, document),
                            .text = {text->bytes + start, end - start},
                            .is_binary = segment_is_binary(part, document)};
}

bool segment_find_name(const segment *part, sufdb_bytes name, uint32_t *document)
{
    const u32_array slots = segment_array(part, ARRAY_NAME_SLOTS);
    const uint32_t slot_count = layout_name_slots(part->header.document_count);
    uint32_t slot = layout_name_home(name.data, name.length, slot_count);
    for (uint32_t tries = 0; tries < slot_count; tries++, slot = (slot + 1) % slot_count) {
        const uint32_t entry = u32_at(slots, slot);
        if (entry == 0) {
            return false;
        }
        if (entry > part->header.document_count) {
            break;
        }
        const sufdb_bytes found = name_of(part, entry - 1);
        if (found.length == name.length &&
            (name.length == 0 || memcmp(found.data, name.data, name.length) == 0)) {
            *document = entry - 1;
            return true;
        }
    }
    segment_report_damage(part);
    return false;
}
