/* Convolution by plain sums of every term, at close to the processor's peak rate.
 *
 * A tile of outputs stays in registers. Weights that lie a whole vector apart meet the same
 * vectors of x, so HELD such weights are taken together, and each load serves several products.
 */
enum {
    SUMS = 8,             /* vectors in a tile */
    TILE = SUMS * LANES,  /* outputs in a tile */
    GROUP = HELD * LANES, /* lags that are taken together */
    DEPTH = 1024,         /* lags of a panel, which fits in the first cache with its part of x */
    WIDTH = 1024,         /* outputs of a panel */
};

/* Add the sum over j < lags of w[j] x[i - j] to out[i], for i < count <= TILE. */
static void add_tile(double *out, Index count, const double *x, const double *w, Index lags) {
    Vector sums[SUMS];
    UNROLLED for (int t = 0; t < SUMS; t++) sums[t] = all(0.0);
    Index j = 0;
    for (; j + GROUP <= lags; j += GROUP) {
        for (Index lag = j; lag < j + LANES; lag++) {
            Vector held[HELD];
            UNROLLED for (int k = 0; k < HELD; k++) held[k] = all(w[lag + k * LANES]);
            UNROLLED for (int s = 1 - HELD; s < SUMS; s++) {
                Vector values = load(x + (s * LANES - lag));
                UNROLLED for (int k = 0; k < HELD; k++) if (0 <= s + k && s + k < SUMS)
                    sums[s + k] = add_product(sums[s + k], values, held[k]);
            }
        }
    }
    for (; j < lags; j++)
        UNROLLED for (int t = 0; t < SUMS; t++) sums[t] =
            add_product(sums[t], load(x + (t * LANES - j)), all(w[j]));
    double tile[TILE];
    UNROLLED for (int t = 0; t < SUMS; t++) store(tile + t * LANES, sums[t]);
    add_scaled(out, tile, count, (Scale){1.0, 1.0});
}

/* Add entries lo to hi of x * w to `out`, for at most WIDTH entries and DEPTH lags. */
static void add_panel(double *out, Index lo, Index hi, Span x, Span w) {
    double padded[WIDTH + DEPTH + LANES];
    Index first = lo - w.stop + 1, stop = lo + round_up(hi - lo, TILE) - w.first;
    Index from = greater(first, x.first), to = lesser(stop, x.stop);
    Span points = trimmed((Span){x.values + (from - x.first), from, to});
    const double *window = padded; /* x from position `first` */
    if (from == first && to == stop)
        window = x.values + (first - x.first);
    else if (points.first < points.stop)
        for (Index i = first; i < stop; i += LANES) store(padded + (i - first), entries(x, i));
    for (Index m = lo; m < hi && points.first < points.stop; m += TILE) {
        /* Only these lags meet points of x. Whole groups are faster, so take a few more. */
        Index lag = greater(w.first, m - points.stop + 1);
        Index end = lesser(w.stop, m + TILE - points.first);
        if (lag >= end) continue;
        Index lags = lesser(round_up(end - lag, GROUP), w.stop - w.first);
        lag = lesser(lag, w.stop - lags);
        add_tile(out + (m - lo), lesser(TILE, hi - m), window + (m - lag - first),
                 w.values + (lag - w.first), lags);
    }
}

/* Add entries lo to lo + count of x * w to `out`. */
static void add_dense(Job *job, double *out, Index lo, Index count, Span x, Span w) {
    Index last = lesser(w.stop, lo + count - x.first);
    if (x.first >= x.stop) return;
    for (Index lag = greater(w.first, lo - x.stop + 1); lag < last; lag += DEPTH) {
        Span part = trimmed((Span){w.values + (lag - w.first), lag, lesser(lag + DEPTH, w.stop)});
        if (part.first == part.stop) continue;
        Index stop = lesser(lo + count, x.stop + part.stop - 1);
        for (Index m = greater(lo, x.first + part.first); m < stop; m += WIDTH) {
            Index end = lesser(m + WIDTH, stop);
            if (!job_proceed(job, (double)((end - m) * (part.stop - part.first)) / (4 * LANES)))
                return;
            add_panel(out + (m - lo), m, end, x, part);
        }
    }
}
