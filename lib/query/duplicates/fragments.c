#include "query/duplicates/fragments.h"

#include "base/hash.h"

#define CHUNK_LOOKAHEAD 4096 /* bytes */

uint64_t stretch_hash(const duplicate_plan *plan, stretch whole)
{
    return highest_bits(hash_64(whole.text, stretch_bytes(whole.windows, plan->min_length), 0),
                        plan->hash_bits);
}

/* The first offset in [from, end) whose eight bytes hash below `threshold`, or `end`. */
static size_t find_chunk_end(const uint8_t *text, size_t from, size_t end, uint64_t threshold)
{
#pragma GCC unroll 8
    for (; from < end; from++) {
        if ((load_u64(text + from) + 1) * GOLDEN_RATIO < threshold) {
            break;
        }
    }
    return from;
}

static void cut_chunks(const cutter *how, stretch whole)
{
    const duplicate_plan *plan = how->plan;
    const uint64_t threshold = UINT64_MAX / plan->chunk_spacing;
    /* A shorter last chunk would be mostly overlap. This also keeps the loads within the text. */
    const size_t last_cut = whole.windows - min_size(whole.windows, max_u32(plan->chunk_least, 8));
    for (size_t first = 0, end = 0, fetched = 0; first < whole.windows; first = end) {
        /* The leaps over `chunk_least` bytes throw off the processor's own prefetching. */
        for (; fetched < min_size(first + CHUNK_LOOKAHEAD, whole.windows); fetched += CACHE_LINE) {
            __builtin_prefetch(whole.text + fetched);
        }
        const size_t limit = min_size(first + plan->chunk_least + plan->fragment_limit, last_cut);
        end = find_chunk_end(whole.text, first + plan->chunk_least, limit, threshold);
        end = end < last_cut ? end : whole.windows;
        const stretch chunk = stretch_slice(whole, first, end);
        how->visit(how->context, &(fragment){chunk, scramble(stretch_hash(plan, chunk)), 0});
    }
}

typedef struct {
    uint64_t hash;
    size_t offset;
} kmer;

typedef struct {
    const cutter *how;
    stretch whole;
    size_t per_window; /* k-mers */
    kmer least;        /* of the current window; the last one, if several tie */
    size_t first;      /* window of the open fragment */
    bool has_moved;    /* its minimizer */
    size_t next_trial; /* the first window that is worth testing for a period */
} minimizer_scan;

/* Goes through the k-mers after `from`, up to offset `last`. Returns the first whose hash is at
 * most `low_enough`; without one, the last of the least. */
static ALWAYS_INLINE kmer scan_kmers(const minimizer_scan *scan, kmer from, size_t last,
                                     uint64_t low_enough)
{
    const rolling_hash *kmers = scan->how->kmers;
    const uint8_t *leaving = scan->whole.text;
    const uint8_t *entering = leaving + kmers->length;
    kmer best = {UINT64_MAX, last};
    uint64_t hash = from.hash;
#pragma GCC unroll 4
    for (size_t at = from.offset; at < last;) {
        hash = rolling_step(kmers, hash, leaving[at], entering[at]);
        at++;
        if (UNLIKELY(hash <= low_enough)) {
            return (kmer){hash, at};
        }
        best.offset = hash <= best.hash ? at : best.offset;
        best.hash = hash <= best.hash ? hash : best.hash;
    }
    return best;
}

static void start_at(minimizer_scan *scan, size_t window)
{
    const size_t last = window + scan->per_window - 1;
    scan->least = (kmer){rolling_start(scan->how->kmers, scan->whole.text + window), window};
    while (scan->least.offset < last) {
        const kmer next = scan_kmers(scan, scan->least, last, scan->least.hash);
        if (next.hash > scan->least.hash) {
            break;
        }
        scan->least = next;
    }
    scan->first = window;
}

static void end_fragment(minimizer_scan *scan, size_t end)
{
    const fragment found = {
        stretch_slice(scan->whole, scan->first, end), scramble(scan->least.hash),
        scan->has_moved ? MOVING_MINIMIZER : (uint32_t)(scan->least.offset - scan->first)};
    scan->how->visit(scan->how->context, &found);
    scan->first = end;
    scan->has_moved = false;
}

/* How many windows from `window` on each equal the one `period` before. The comparison starts at
 * the window's end, because a difference there also rules out all windows that contain it. */
static size_t count_periodic(minimizer_scan *scan, size_t window, size_t period)
{
    const uint32_t min_length = scan->how->plan->min_length;
    const uint8_t *text = scan->whole.text;
    if (window < period || window < scan->next_trial) {
        return 0;
    }
    size_t end = window + min_length;
    for (size_t at = end; at > window; at--) {
        if (text[at - 1] != text[at - 1 - period]) {
            scan->next_trial = at;
            return 0;
        }
    }
    const size_t size = stretch_bytes(scan->whole.windows, min_length);
    while (end + 8 <= size && load_u64(text + end) == load_u64(text + end - period)) {
        end += 8;
    }
    while (end < size && text[end] == text[end - period]) {
        end++;
    }
    return end - min_length + 1 - window;
}

/* The minimizer has come again, as the last k-mer of `window`. Only so can two windows of one
 * fragment be equal: their last least k-mers would lie as far apart as they do. False at the end
 * of the stretch. */
static bool meet_again(minimizer_scan *scan, kmer again, size_t window)
{
    const size_t periodic = count_periodic(scan, window, again.offset - scan->least.offset);
    if (periodic > 0 || window - scan->first >= scan->how->plan->fragment_limit) {
        end_fragment(scan, window);
    } else {
        scan->has_moved = true;
    }
    if (periodic == 0) {
        scan->least = again;
        return true;
    }
    mark_windows(scan->how->by, scan->whole.position + window, periodic);
    if (window + periodic == scan->whole.windows) {
        return false;
    }
    start_at(scan, window + periodic);
    return true;
}

/* The least k-mer stays so until one that is no greater enters the window, or until it leaves the
 * window itself. Either way its successor is among the next `per_window` k-mers. Some of those are
 * hashed again in the next step, half as many again in all, which saves keeping them. */
static void cut_at_minimizers(const cutter *how, stretch whole)
{
    minimizer_scan scan = {
        .how = how, .whole = whole, .per_window = how->plan->min_length - how->kmers->length + 1};
    const size_t last_kmer = whole.windows + scan.per_window - 2;
    start_at(&scan, 0);
    while (scan.least.offset < last_kmer) {
        const kmer least = scan.least;
        const kmer next = scan_kmers(
            &scan, least, min_size(least.offset + scan.per_window, last_kmer), least.hash);
        const size_t window =
            next.hash <= least.hash ? next.offset + 1 - scan.per_window : least.offset + 1;
        if (window >= whole.windows) {
            break;
        }
        if (next.hash != least.hash) {
            end_fragment(&scan, window);
            scan.least = next;
        } else if (!meet_again(&scan, next, window)) {
            return;
        }
    }
    end_fragment(&scan, whole.windows);
}

void cut_fragments(const cutter *how, stretch whole)
{
    if (how->kmers == NULL) {
        cut_chunks(how, whole);
    } else {
        cut_at_minimizers(how, whole);
    }
}
