/* The passes before, between and after the transforms of a convolution. */

/* Lay out `size` entries from position lo for `forward`: constant * x[i], times i if `by_position`,
 * times the ramp if there is one. Return whether any is not 0. */
static bool pack(double *spectrum, Index size, Span x, Index lo, double constant, bool by_position,
                 const double *ramp) {
    Vector largest = all(0.0), position = positions(lo);
    bool inside = x.first <= lo && lo + size <= x.stop;
    for (Index i = 0; i < size; i += LANES) {
        Vector value = inside ? load(x.values + (lo - x.first) + i) : entries(x, lo + i);
        value = mul(all(constant), value);
        if (by_position) value = mul(value, position);
        if (ramp) value = mul(value, load(ramp + i));
        store_complex(spectrum + 2 * i, (Complex){value, all(0.0)});
        largest = maximum(largest, value);
        position = add(position, all(LANES));
    }
    return points_in(largest) != 0;
}

enum { TOGETHER = 4 }; /* sums in progress, enough to hide the latency of each */

INLINE void add_pairs(Complex *sums, const Pair *pairs, Index first, Index stop, Index i) {
    for (Index k = first; k < stop; k++) {
        UNROLLED for (int t = 0; t < TOGETHER; t++) {
            Complex x = load_complex(pairs[k].x + i + t * STRIDE);
            Complex w = load_complex(pairs[k].w + i + t * STRIDE);
            sums[t].re = sub_product(add_product(sums[t].re, x.re, w.re), x.im, w.im);
            sums[t].im = add_product(add_product(sums[t].im, x.re, w.im), x.im, w.re);
        }
    }
}

/* Set the doubles lo to hi of `out` to the sum of the terms. */
static void multiply(Terms terms, double *out, Index lo, Index hi) {
    for (Index i = lo; i < hi; i += TOGETHER * STRIDE) {
        Complex sums[TOGETHER];
        UNROLLED for (int t = 0; t < TOGETHER; t++) sums[t] = (Complex){all(0.0), all(0.0)};
        if (terms.doubled) {
            add_pairs(sums, terms.pairs, 0, terms.doubled, i);
            UNROLLED for (int t = 0; t < TOGETHER; t++) sums[t] = plus(sums[t], sums[t]);
        }
        add_pairs(sums, terms.pairs, terms.doubled, terms.count, i);
        UNROLLED for (int t = 0; t < TOGETHER; t++) {
            double *place = out + i + t * STRIDE;
            store_complex(place, terms.begun ? plus(sums[t], load_complex(place)) : sums[t]);
        }
    }
}

/* Read the result of `inverse`, and untilt it if `undo` is given. Its first half plus the carry
 * becomes `values`, and its second half the new carry. Return its largest entry while still tilted,
 * or infinity after an overflow. */
static double unpack(const double *spectrum, Index size, const double *undo, double spill,
                     double *values, double *carry) {
    Vector unit = all(1.0 / (double)size);
    Tally tally = empty_tally();
    for (Index i = 0; i < size; i += LANES) {
        Complex y = load_complex(spectrum + 2 * i);
        y = (Complex){mul(y.re, unit), mul(y.im, unit)};
        tally.largest = maximum(tally.largest, maximum(y.re, y.im));
        tally.sum = add(tally.sum, add(y.re, y.im));
        if (undo)
            y = (Complex){mul(y.re, load(undo + i)), mul(mul(y.im, load(undo + i)), all(spill))};
        store(values + i, add(y.re, load(carry + i)));
        store(carry + i, y.im);
    }
    Summary summary = summary_of(tally);
    return isfinite(summary.sum) ? larger(summary.largest, 0.0) : INFINITY;
}
