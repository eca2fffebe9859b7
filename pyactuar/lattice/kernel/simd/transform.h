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

/* Return the number of steps from `size` points down to LEAF. */
INLINE int steps_to_leaves(Index size) {
    int steps = 0;
    while (size >> steps > LEAF) steps++;
    return steps;
}

/* Large polynomials are finished one after the other, so that the work soon fits in the cache. */
static void forward_from(double *p, Index size, int depth, Index k) {
    if (size > CACHED) {
        two_steps(p, size, depth, k, false);
        for (int q = 0; q < 4; q++) forward_from(p + q * size / 2, size / 4, depth + 2, 4 * k + q);
        return;
    }
    int steps = steps_to_leaves(size);
    if (steps % 2) one_step(p, size, depth, k, false);
    for (int s = steps % 2; s < steps; s += 2)
        for (Index i = 0; i < (Index)1 << s; i++)
            two_steps(p + 2 * i * (size >> s), size >> s, depth + s, (k << s) + i, false);
    leaves(p, size / LEAF, depth + steps, k << steps, false);
}

static void inverse_from(double *p, Index size, int depth, Index k) {
    if (size > CACHED) {
        for (int q = 0; q < 4; q++) inverse_from(p + q * size / 2, size / 4, depth + 2, 4 * k + q);
        two_steps(p, size, depth, k, true);
        return;
    }
    int steps = steps_to_leaves(size);
    leaves(p, size / LEAF, depth + steps, k << steps, true);
    for (int s = steps - 2; s >= 0; s -= 2)
        for (Index i = 0; i < (Index)1 << s; i++)
            two_steps(p + 2 * i * (size >> s), size >> s, depth + s, (k << s) + i, true);
    if (steps % 2) one_step(p, size, depth, k, true);
}

static void forward(double *spectrum, Index size) { forward_from(spectrum, size, 0, 0); }

/* Undo `forward`, but for a factor of `size`. */
static void inverse(double *spectrum, Index size) { inverse_from(spectrum, size, 0, 0); }
