/* The nearest lags of the recursion, those below NEAR.
 *
 * Sums for the present vector of knots and the AHEAD vectors after it stay in registers. As soon
 * as a knot is known, it is multiplied by the weights and added to all of them.
 */
enum { AHEAD = NEAR / LANES, COLUMN = NEAR + LANES };

/* Write one column of weights for each lane k: entry i is the weight of the lag i - k. */
static void arrange(double *table, Span weights) {
    double padded[LANES + COLUMN];
    for (Index i = 0; i < LANES + COLUMN; i += LANES)
        store(padded + i, entries(weights, i - LANES));
    for (int k = 0; k < LANES; k++)
        for (int i = 0; i < COLUMN; i += LANES)
            store(table + k * COLUMN + i, load(padded + LANES + i - k));
}

/* Add the value in lane k of the present vector, times its weights, to the later vectors. */
INLINE void add_ahead(Vector *ahead, const double *table, int k, Vector value) {
    UNROLLED for (int t = 0; t < AHEAD; t++) ahead[t] =
        add_product(ahead[t], value, load(table + k * COLUMN + (t + 1) * LANES));
}

/* Return the sums of the next vector, and move the later ones up. */
INLINE Vector next_sums(Vector *ahead) {
    Vector sums = ahead[0];
    UNROLLED for (int t = 1; t < AHEAD; t++) ahead[t - 1] = ahead[t];
    ahead[AHEAD - 1] = all(0.0);
    return sums;
}

INLINE Summary solve_channels(const Near *near, Index m, const double *known, double *g,
                              double *pending, bool both) {
    const double *of_value = near->of_value, *of_product = near->of_product;
    Vector ahead[AHEAD], factor = all(near->factor);
    UNROLLED for (int t = 0; t < AHEAD; t++) ahead[t] = load(known + t * LANES);
    Tally tally = empty_tally();
    for (int i = 0; i < NEAR; i += LANES) {
        Vector nodes = positions(m + i);
        /* Dividing the weights, not the sums, keeps the division out of the chain from one knot to
         * the next. Node 0 is given, so it is divided by 1. */
        Vector inverse = quotient(all(1.0), mul(maximum(nodes, all(1.0)), factor));
        Vector values = mul(next_sums(ahead), inverse);
        UNROLLED for (int k = 0; k < LANES; k++) {
            Vector value = lane(values, k), weights = load(of_value + k * COLUMN);
            if (both) weights = add_product(weights, lane(nodes, k), load(of_product + k * COLUMN));
            if (k + 1 < LANES) values = add_product(values, value, mul(weights, inverse));
            add_ahead(ahead, of_value, k, value);
            if (both) add_ahead(ahead, of_product, k, mul(value, lane(nodes, k)));
        }
        store(g + i, values);
        tally = merged(tally, tally_of(values));
    }
    UNROLLED for (int t = 0; t < AHEAD; t++) store(pending + t * LANES, ahead[t]);
    return summary_of(tally);
}

/* Compute the block g from knot m, given all that earlier blocks add to m g[m]. Set `pending` to
 * what this block adds to the next. After an overflow the sum of the summary is not finite. */
static Summary solve(const Near *near, Index m, const double *known, double *g, double *pending) {
    return near->of_product ? solve_channels(near, m, known, g, pending, true)
                            : solve_channels(near, m, known, g, pending, false);
}

/* Set `pending` to what the known block g, from knot m, adds to the next. */
static void prime(const Near *near, Index m, const double *g, double *pending) {
    Vector ahead[AHEAD];
    UNROLLED for (int t = 0; t < AHEAD; t++) ahead[t] = all(0.0);
    for (int i = 0; i < NEAR; i += LANES) {
        next_sums(ahead);
        for (int k = 0; k < LANES; k++) {
            add_ahead(ahead, near->of_value, k, all(g[i + k]));
            if (near->of_product)
                add_ahead(ahead, near->of_product, k, all(g[i + k] * (double)(m + i + k)));
        }
    }
    UNROLLED for (int t = 0; t < AHEAD; t++) store(pending + t * LANES, ahead[t]);
}
