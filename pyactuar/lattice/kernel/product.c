/* One attempt of the accurate product: a range of x * w by transforms, with the error check.
 * Both sequences start at position 0. */
#include "kernel.h"

enum {
    BATCH = 8,  /* blocks of the result that are summed together */
    CHUNK = 64, /* values that are checked at once */
};

static Index count_blocks(Span x, Index size) { return (x.stop + size - 1) / size; }
static Index floor_divide(Index a, Index b) { return a / b - (a % b < 0); }
static bool same(Span x, Span w) { return x.values == w.values && x.stop == w.stop; }

static void log_peaks(Job *job, Span x, Index size, double *out) {
    for (Index lo = 0; lo < x.stop && job_proceed(job, 0.2 * (double)size); lo += size) {
        double peak = routines->summarise(x.values + lo, lesser(size, x.stop - lo)).largest;
        out[lo / size] = peak > 0 ? log(peak) : -INFINITY;
    }
}

/* For `count` blocks of the result from `first`, set `heights` to the logarithm of the largest
 * product of two peaks. Return the blocks that come within `margin` of such a height. */
Box outline(Job *job, Span x, Span w, Index size, Index first, Index count, double margin,
            double *heights) {
    Index x_blocks = count_blocks(x, size), w_blocks = count_blocks(w, size);
    Box box = {x_blocks, 0, w_blocks, 0};
    double *x_logs = allocate(job, x_blocks + w_blocks, sizeof(double));
    if (!x_logs) return box;
    double *w_logs = same(x, w) ? x_logs : x_logs + x_blocks;
    log_peaks(job, x, size, x_logs);
    if (!same(x, w)) log_peaks(job, w, size, w_logs);
    for (Index k = first; k < first + count && job_proceed(job, 10); k++) {
        Index start = greater(0, k - w_blocks + 1), stop = lesser(x_blocks, k + 1);
        double height = -INFINITY;
        for (Index i = start; i < stop; i++) height = larger(height, x_logs[i] + w_logs[k - i]);
        for (Index i = start; i < stop; i++)
            if (x_logs[i] + w_logs[k - i] > height - margin)
                box = (Box){lesser(box.x_first, i), greater(box.x_stop, i + 1),
                            lesser(box.w_first, k - i), greater(box.w_stop, k - i + 1)};
        heights[k - first] = height;
    }
    release(x_logs);
    return box;
}

/* The transform of every block of a sequence. A block of zeros has NULL. */
typedef struct {
    Index count;
    const double **of_block;
} Spectra;

static void transform_all(Job *job, const Blocks *blocks, Span x, Spectra out, double *rows) {
    for (Index i = 0; i < out.count; i++) {
        double *row = rows + i * row_length(blocks->size);
        out.of_block[i] = blocks_transform(job, blocks, row, x, i, 1.0, false) ? row : NULL;
    }
}

/* Return the products that make block k of the result. */
static Terms list_terms(Spectra x, Spectra w, Index k, Pair *pairs) {
    Terms terms = {.pairs = pairs};
    bool square = x.of_block == w.of_block; /* has each product twice, but for the middle one */
    for (Index i = greater(0, k - w.count + 1); i < lesser(x.count, k + 1); i++) {
        if (!x.of_block[i] || !w.of_block[k - i] || (square && 2 * i > k)) continue;
        pairs[terms.count++] = (Pair){x.of_block[i], w.of_block[k - i]};
        terms.doubled += square && 2 * i < k;
    }
    return terms;
}

/* Copy the doubtful ones of `count` values from blocks->values[from], and clear the flags of those
 * that can be trusted. Return how many of the others are mere rounding noise. */
static Index accept(const Blocks *blocks, Index from, Index count, double negligible, double *out,
                    char *doubtful) {
    Index noise = 0;
    const double *values = blocks->values + from;
    bool all_wanted = !memchr(doubtful, 0, (size_t)count);
    if (all_wanted &&
        routines->summarise(values, count).least >= blocks_least(blocks, from, from + count)) {
        memcpy(out, values, (size_t)count * sizeof(double));
        memset(doubtful, 0, (size_t)count);
    } else if (count > CHUNK) {
        Index half = round_up(count / 2, CHUNK);
        noise = accept(blocks, from, half, negligible, out, doubtful) +
                accept(blocks, from + half, count - half, negligible, out + half, doubtful + half);
    } else {
        for (Index i = 0; i < count; i++) {
            if (!doubtful[i]) continue;
            double least = blocks->least * (blocks->undo ? blocks->undo[from + i] : 1.0);
            out[i] = values[i];
            doubtful[i] = values[i] < least && least > negligible;
            noise += doubtful[i] && values[i] < limits.noise * least;
        }
    }
    return noise;
}

/* Compute the entries lo to lo + count of x * w that are flagged as doubtful, and clear the flags
 * of those that can be trusted. Return how many of the others are mere rounding noise. */
Index attempt(Job *job, Span x, Span w, Index lo, Index count, Index size, int tilt, double trust,
              double negligible, double *out, char *doubtful) {
    Spectra xs = {count_blocks(x, size), NULL}, ws = {count_blocks(w, size), NULL};
    Index inputs = xs.count + (same(x, w) ? 0 : ws.count), row = row_length(size);
    Index most_terms = lesser(xs.count, ws.count), noise = 0;
    Index first = floor_divide(lo, size) - 1, stop = floor_divide(lo + count - 1, size) + 1;
    Blocks blocks = {0};
    double *rows = allocate(job, (inputs + BATCH) * row, sizeof(double));
    Pair *pairs = allocate(job, BATCH * most_terms, sizeof(Pair));
    xs.of_block = ws.of_block = allocate(job, inputs, sizeof(double *));
    if (blocks_open(job, &blocks, size, tilt, trust)) {
        transform_all(job, &blocks, x, xs, rows + BATCH * row);
        if (!same(x, w)) {
            ws.of_block += xs.count;
            transform_all(job, &blocks, w, ws, rows + (BATCH + xs.count) * row);
        }
    }
    for (Index start = first; start < stop && job->status == RUNNING; start += BATCH) {
        Index batch = lesser(BATCH, stop - start);
        Terms terms[BATCH];
        for (Index b = 0; b < batch; b++)
            terms[b] = list_terms(xs, ws, start + b, pairs + b * most_terms);
        blocks_multiply(job, &blocks, terms, batch, rows);
        for (Index b = 0; b < batch && job->status == RUNNING; b++) {
            blocks_next(job, &blocks, is_empty(terms[b]) ? NULL : rows + b * row);
            Index origin = (start + b) * size;
            Index from = greater(lo, origin), to = lesser(lo + count, origin + size);
            if (from < to)
                noise += accept(&blocks, from - origin, to - from, negligible, out + (from - lo),
                                doubtful + (from - lo));
        }
    }
    blocks_close(&blocks);
    release((void *)xs.of_block);
    release(pairs);
    release(rows);
    return noise;
}
