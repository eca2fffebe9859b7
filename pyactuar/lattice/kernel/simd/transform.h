/* The right-angle transform: a polynomial modulo x^size - i, evaluated at the roots of that.
 *
 * The product of two real polynomials of `size` terms has twice as many. Modulo x^size - i its
 * first half is the real part and its second half the imaginary part, so one complex transform of
 * `size` points does the work of a padded real one.
 *
 * Each step splits a polynomial modulo x^2h - r^2, with halves a and b, into a + r b modulo
 * x^h - r and a - r b modulo x^h + r. Polynomial k of step d has r = roots[d][k], and its two
 * parts are the polynomials 2k and 2k + 1 of the next step. The results are left in the order in
 * which they fall, as a convolution has no use for another.
 *
 * In memory, a vector of real parts alternates with the vector of their imaginary parts.
 */
typedef struct {
    Vector re, im;
} Complex;

enum {
    STRIDE = 2 * LANES, /* doubles in a Complex */
    LEAF = 4 * LANES,   /* points whose remaining steps are done in registers */
    CACHED = 1024,      /* points that fit in the first cache */
};

INLINE Complex load_complex(const double *p) { return (Complex){load(p), load(p + LANES)}; }

INLINE void store_complex(double *p, Complex a) {
    store(p, a.re);
    store(p + LANES, a.im);
}

INLINE Complex plus(Complex a, Complex b) { return (Complex){add(a.re, b.re), add(a.im, b.im)}; }

INLINE Complex root(int depth, Index k) {
    return (Complex){all(roots[depth].re[k]), all(roots[depth].im[k])};
}

/* One step, or with `back` twice its inverse. */
INLINE void butterfly(Complex *a, Complex *b, Complex r, bool back) {
    if (back) {
        Complex d = {sub(a->re, b->re), sub(a->im, b->im)};
        *a = plus(*a, *b);
        *b = (Complex){add_product(mul(d.re, r.re), d.im, r.im),
                       sub_product(mul(d.im, r.re), d.re, r.im)};
    } else {
        Complex t = {sub_product(mul(b->re, r.re), b->im, r.im),
                     add_product(mul(b->im, r.re), b->re, r.im)};
        *b = (Complex){sub(a->re, t.re), sub(a->im, t.im)};
        *a = plus(*a, t);
    }
}

/* Two steps on the four quarters x of a polynomial. r holds its root, and those of its parts. */
INLINE void two_butterflies(Complex *x, const Complex *r, bool back) {
    if (!back) {
        butterfly(&x[0], &x[2], r[0], back);
        butterfly(&x[1], &x[3], r[0], back);
    }
    butterfly(&x[0], &x[1], r[1], back);
    butterfly(&x[2], &x[3], r[2], back);
    if (back) {
        butterfly(&x[0], &x[2], r[0], back);
        butterfly(&x[1], &x[3], r[0], back);
    }
}

INLINE void one_step(double *p, Index size, int depth, Index k, bool back) {
    Complex r = root(depth, k);
    for (Index i = 0; i < size; i += STRIDE) {
        Complex a = load_complex(p + i), b = load_complex(p + size + i);
        butterfly(&a, &b, r, back);
        store_complex(p + i, a);
        store_complex(p + size + i, b);
    }
}

INLINE void two_steps(double *p, Index size, int depth, Index k, bool back) {
    Complex r[3] = {root(depth, k), root(depth + 1, 2 * k), root(depth + 1, 2 * k + 1)};
    Index quarter = size / 2; /* in doubles */
    for (Index i = 0; i < quarter; i += STRIDE) {
        Complex x[4];
        UNROLLED for (int q = 0; q < 4; q++) x[q] = load_complex(p + q * quarter + i);
        two_butterflies(x, r, back);
        UNROLLED for (int q = 0; q < 4; q++) store_complex(p + q * quarter + i, x[q]);
    }
}

/* One step within the vectors x[0] and x[1], whose polynomials k, k + 1, ... have halves of `run`
 * points. An exchange brings the first halves into one vector and the second halves into the other.
 */
INLINE void step_within(Complex *x, int run, int depth, Index k, bool back) {
    Complex r = {repeat(roots[depth].re + k, run), repeat(roots[depth].im + k, run)};
    if (back) butterfly(&x[0], &x[1], r, back);
    exchange(&x[0].re, &x[1].re, run);
    exchange(&x[0].im, &x[1].im, run);
    if (!back) butterfly(&x[0], &x[1], r, back);
}

/* All steps for `count` polynomials of LEAF points, of which the first is polynomial k. */
INLINE void leaves(double *p, Index count, int depth, Index k, bool back) {
    for (Index stop = k + count; k < stop; k++, p += 2 * LEAF) {
        Complex x[4], r[3] = {root(depth, k), root(depth + 1, 2 * k), root(depth + 1, 2 * k + 1)};
        UNROLLED for (int q = 0; q < 4; q++) x[q] = load_complex(p + q * STRIDE);
        if (!back) two_butterflies(x, r, back);
        UNROLLED for (int turn = 0; turn < HALVINGS; turn++) {
            int s = back ? HALVINGS - 1 - turn : turn;
            step_within(x, LANES / 2 >> s, depth + 2 + s, 4 * k << s, back);
            step_within(x + 2, LANES / 2 >> s, depth + 2 + s, (4 * k + 2) << s, back);
        }
        if (back) two_butterflies(x, r, back);
        UNROLLED for (int q = 0; q < 4; q++) store_complex(p + q * STRIDE, x[q]);
    }
}

/* Do the remaining steps of `count` polynomials of `size` points, from polynomial k of this depth.
 * Large ones are finished one after the other, so that the work soon fits in the cache. */
static void forward_steps(double *p, Index count, Index size, int depth, Index k) {
    if (count > 1 && count * size > CACHED) {
        for (Index i = 0; i < count; i++) forward_steps(p + 2 * i * size, 1, size, depth, k + i);
    } else if (size >= 4 * LEAF) {
        for (Index i = 0; i < count; i++) two_steps(p + 2 * i * size, size, depth, k + i, false);
        forward_steps(p, 4 * count, size / 4, depth + 2, 4 * k);
    } else if (size > LEAF) {
        for (Index i = 0; i < count; i++) one_step(p + 2 * i * size, size, depth, k + i, false);
        forward_steps(p, 2 * count, size / 2, depth + 1, 2 * k);
    } else {
        leaves(p, count, depth, k, false);
    }
}

/* Undo `forward_steps`, but for a factor of `size`. */
static void inverse_steps(double *p, Index count, Index size, int depth, Index k) {
    if (count > 1 && count * size > CACHED) {
        for (Index i = 0; i < count; i++) inverse_steps(p + 2 * i * size, 1, size, depth, k + i);
    } else if (size >= 4 * LEAF) {
        inverse_steps(p, 4 * count, size / 4, depth + 2, 4 * k);
        for (Index i = 0; i < count; i++) two_steps(p + 2 * i * size, size, depth, k + i, true);
    } else if (size > LEAF) {
        inverse_steps(p, 2 * count, size / 2, depth + 1, 2 * k);
        for (Index i = 0; i < count; i++) one_step(p + 2 * i * size, size, depth, k + i, true);
    } else {
        leaves(p, count, depth, k, true);
    }
}
