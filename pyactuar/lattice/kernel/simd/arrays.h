/* Single passes over an array. */

/* Return first, first + 1, ... */
INLINE Vector positions(Index first) {
    static const double steps[MOST_LANES] = {0, 1, 2, 3, 4, 5, 6, 7};
    return add(all((double)first), load(steps));
}

/* Return the entries of x from position i. */
INLINE Vector entries(Span x, Index i) {
    if (x.first <= i && i + LANES <= x.stop) return load(x.values + (i - x.first));
    if (i + LANES <= x.first || x.stop <= i) return all(0.0);
    double part[LANES];
    for (int k = 0; k < LANES; k++) part[k] = entry(x, i + k);
    return load(part);
}

/* A summary for each lane. */
typedef struct {
    Vector least, largest, sum;
} Tally;

INLINE Tally empty_tally(void) { return (Tally){all(INFINITY), all(-INFINITY), all(0.0)}; }
INLINE Tally tally_of(Vector x) { return (Tally){x, x, x}; }

INLINE Tally merged(Tally a, Tally b) {
    return (Tally){minimum(a.least, b.least), maximum(a.largest, b.largest), add(a.sum, b.sum)};
}

INLINE Summary summary_of(Tally a) {
    UNROLLED for (int s = 0; s < HALVINGS; s++) {
        int run = 1 << s;
        Tally b = a;
        exchange(&a.least, &b.least, run);
        exchange(&a.largest, &b.largest, run);
        exchange(&a.sum, &b.sum, run);
        a = merged(a, b);
    }
    double least[LANES], largest[LANES], sum[LANES];
    store(least, a.least);
    store(largest, a.largest);
    store(sum, a.sum);
    return (Summary){least[0], largest[0], sum[0]};
}

static Summary summarise(const double *x, Index count) {
    Tally tally = empty_tally();
    Index i = 0;
    for (; i + 2 * LANES <= count; i += 2 * LANES)
        tally = merged(tally, merged(tally_of(load(x + i)), tally_of(load(x + i + LANES))));
    Summary out = summary_of(tally);
    for (; i < count; i++)
        out = (Summary){x[i] < out.least ? x[i] : out.least, larger(x[i], out.largest),
                        out.sum + x[i]};
    return out;
}

/* Return the first position from `from` at which x is not 0, or `stop` if there is none. */
static Index next_point(const double *x, Index from, Index stop) {
    while (from + LANES <= stop && !points_in(load(x + from))) from += LANES;
    while (from < stop && x[from] == 0) from++;
    return from;
}

/* Set out = x * by, with 0 where x is below the floor. Return how many results are 0. */
static Index rescale(double *out, const double *x, Index count, double floor, Scale by) {
    Vector one = all(by.one), other = all(by.other), least = all(floor);
    Index i = 0, zeros = 0;
    for (; i + LANES <= count; i += LANES) {
        Vector y = mul(mul(zero_below(load(x + i), least), one), other);
        store(out + i, y);
        for (int gaps = points_in(y) ^ ((1 << LANES) - 1); gaps; gaps &= gaps - 1) zeros++;
    }
    for (; i < count; i++) {
        out[i] = x[i] >= floor ? scaled(x[i], by) : 0.0;
        zeros += out[i] == 0;
    }
    return zeros;
}

/* Add x * by to `out`. */
static void add_scaled(double *out, const double *x, Index count, Scale by) {
    Vector one = all(by.one), other = all(by.other);
    Index i = 0;
    for (; i + LANES <= count; i += LANES)
        store(out + i, add_product(load(out + i), mul(load(x + i), one), other));
    for (; i < count; i++) out[i] += scaled(x[i], by);
}

/* Set out[i] = constant * x[i] * (first + i). The constant comes first, so that a new constant
 * changes both roundings. */
static void weigh(double *out, const double *x, Index first, Index count, double constant) {
    Index i = 0;
    for (; i + LANES <= count; i += LANES)
        store(out + i, mul(mul(all(constant), load(x + i)), positions(first + i)));
    for (; i < count; i++) out[i] = constant * x[i] * (double)(first + i);
}
