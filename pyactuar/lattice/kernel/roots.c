/* The roots of unity of the transform in simd/transform.h.
 *
 * roots[d] holds the 2^d roots by which step d splits its 2^d polynomials. They do not depend on
 * the size of the transform, so they are computed once and kept.
 */
#include "kernel.h"

Roots roots[DEEPEST];

static Index reverse_bits(Index k, int bits) {
    Index reversed = 0;
    for (int bit = 0; bit < bits; bit++) reversed |= (k >> bit & 1) << (bits - 1 - bit);
    return reversed;
}

/* Compute exp(i pi/2 * part / whole), for part < whole. The cosine and sine are taken of an angle
 * of at most pi/4, whose own rounding then matters least. */
static void first_quadrant(Index part, Index whole, double *re, double *im) {
    const double right_angle = 1.57079632679489661923;
    bool steep = 2 * part > whole;
    double angle = right_angle * ((double)(steep ? whole - part : part) / (double)whole);
    *re = steep ? sin(angle) : cos(angle);
    *im = steep ? cos(angle) : sin(angle);
}

bool prepare_roots(Job *job, Index size) {
    for (int depth = 0; (Index)1 << depth < size; depth++) {
        if (roots[depth].re) continue;
        Index count = (Index)1 << depth, padded = count + MOST_LANES;
        double *re = allocate(job, 2 * padded, sizeof(double));
        if (!re) return false;
        double *im = re + padded;
        memset(re, 0, 2 * (size_t)padded * sizeof(double));
        for (Index k = 0; k < count; k += 2) {
            first_quadrant(1 + 4 * reverse_bits(k, depth), 2 * count, &re[k], &im[k]);
            re[k + 1] = -im[k]; /* the next root is i times this one */
            im[k + 1] = re[k];
        }
        roots[depth] = (Roots){re, im};
    }
    return true;
}
