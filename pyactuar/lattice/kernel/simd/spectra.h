/* From a block to its transform, products of transforms, and back to a block.
 *
 * The first steps of a transform are done while its input is read, and the last steps of the
 * inverse while its result is written. That saves two passes over memory.
 */

/* Return the parts into which those steps split a transform. */
INLINE int outer_parts(Index size) { return size >= 4 * LEAF ? 4 : size > LEAF ? 2 : 1; }

INLINE void outer_steps(Complex *x, const Complex *r, int parts, bool back) {
    if (parts == 4) two_butterflies(x, r, back);
    if (parts == 2) butterfly(&x[0], &x[1], r[0], back);
}

INLINE bool forward_in_parts(double *spectrum, Index size, Input in, int parts) {
    Complex r[3] = {root(0, 0), root(1, 0), root(1, 1)};
    Vector largest = all(0.0), position = positions(in.lo);
    Index part = size / parts;
    bool inside = in.x.first <= in.lo && in.lo + size <= in.x.stop;
    for (Index i = 0; i < part; i += LANES) {
        Complex x[4];
        UNROLLED for (int q = 0; q < parts; q++) {
            Index j = q * part + i, m = in.lo + j;
            Vector value = inside ? load(in.x.values + (m - in.x.first)) : entries(in.x, m);
            value = mul(all(in.constant), value);
            if (in.by_position) value = mul(value, add(position, all((double)(q * part))));
            if (in.ramp) value = mul(value, load(in.ramp + j));
            largest = maximum(largest, value);
            x[q] = (Complex){value, all(0.0)};
        }
        outer_steps(x, r, parts, false);
        UNROLLED for (int q = 0; q < parts; q++) store_complex(spectrum + 2 * (q * part + i), x[q]);
        position = add(position, all(LANES));
    }
    if (!points_in(largest)) return false;
    forward_steps(spectrum, parts, part, parts / 2, 0);
    return true;
}

/* Transform a block. If it holds only zeros, return false instead. */
static bool forward(double *spectrum, Index size, const Input *input) {
    switch (outer_parts(size)) {
    case 4:
        return forward_in_parts(spectrum, size, *input, 4);
    case 2:
        return forward_in_parts(spectrum, size, *input, 2);
    default:
        return forward_in_parts(spectrum, size, *input, 1);
    }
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

INLINE double inverse_in_parts(double *spectrum, Blocks to, int parts) {
    Index part = to.size / parts;
    inverse_steps(spectrum, parts, part, parts / 2, 0);
    Complex r[3] = {root(0, 0), root(1, 0), root(1, 1)};
    Vector unit = all(1.0 / (double)to.size);
    Tally tally = empty_tally();
    for (Index i = 0; i < part; i += LANES) {
        Complex x[4];
        UNROLLED for (int q = 0; q < parts; q++) x[q] = load_complex(spectrum + 2 * (q * part + i));
        outer_steps(x, r, parts, true);
        UNROLLED for (int q = 0; q < parts; q++) {
            Index j = q * part + i;
            Vector first = mul(x[q].re, unit), second = mul(x[q].im, unit);
            tally.largest = maximum(tally.largest, maximum(first, second));
            tally.sum = add(tally.sum, add(first, second));
            if (to.undo) {
                first = mul(first, load(to.undo + j));
                second = mul(mul(second, load(to.undo + j)), all(to.spill));
            }
            store(to.values + j, add(first, load(to.carry + j)));
            store(to.carry + j, second);
        }
    }
    Summary summary = summary_of(tally);
    return isfinite(summary.sum) ? larger(summary.largest, 0.0) : INFINITY;
}

/* Transform back, which spoils the spectrum, and untilt the result. Its first half plus the carry
 * becomes blocks->values, and its second half the new carry. Return its largest entry while still
 * tilted, or infinity after an overflow. */
static double inverse(double *spectrum, const Blocks *blocks) {
    switch (outer_parts(blocks->size)) {
    case 4:
        return inverse_in_parts(spectrum, *blocks, 4);
    case 2:
        return inverse_in_parts(spectrum, *blocks, 2);
    default:
        return inverse_in_parts(spectrum, *blocks, 1);
    }
}
