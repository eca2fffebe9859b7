/* The inner loops for what every processor of its kind has: SSE2 on x86-64, NEON on ARM64.
 * vector.h says what the operations do. */
#include "../kernel.h"

#define ROUTINES baseline_routines
#define NAME "baseline"
enum { LANES = 2, NEAR = 32, HELD = 4 };

#if defined(X86_64)
#include <emmintrin.h>

typedef __m128d Vector;

#include "vector.h"

INLINE Vector load(const double *p) { return _mm_loadu_pd(p); }
INLINE void store(double *p, Vector a) { _mm_storeu_pd(p, a); }
INLINE Vector all(double x) { return _mm_set1_pd(x); }
INLINE Vector add(Vector a, Vector b) { return _mm_add_pd(a, b); }
INLINE Vector sub(Vector a, Vector b) { return _mm_sub_pd(a, b); }
INLINE Vector mul(Vector a, Vector b) { return _mm_mul_pd(a, b); }
INLINE Vector quotient(Vector a, Vector b) { return _mm_div_pd(a, b); }
INLINE Vector minimum(Vector a, Vector b) { return _mm_min_pd(a, b); }
INLINE Vector maximum(Vector a, Vector b) { return _mm_max_pd(a, b); }
INLINE Vector add_product(Vector s, Vector a, Vector b) { return add(s, mul(a, b)); }
INLINE Vector sub_product(Vector s, Vector a, Vector b) { return sub(s, mul(a, b)); }
INLINE Vector firsts(Vector a, Vector b) { return _mm_unpacklo_pd(a, b); }
INLINE Vector seconds(Vector a, Vector b) { return _mm_unpackhi_pd(a, b); }
INLINE Vector zero_below(Vector a, Vector floor) { return _mm_and_pd(a, _mm_cmpge_pd(a, floor)); }
INLINE int points_in(Vector a) { return _mm_movemask_pd(_mm_cmpneq_pd(a, all(0.0))); }

#elif defined(__aarch64__) || defined(_M_ARM64) || defined(_M_ARM64EC)
#include <arm_neon.h>

typedef float64x2_t Vector;

#include "vector.h"

INLINE Vector load(const double *p) { return vld1q_f64(p); }
INLINE void store(double *p, Vector a) { vst1q_f64(p, a); }
INLINE Vector all(double x) { return vdupq_n_f64(x); }
INLINE Vector add(Vector a, Vector b) { return vaddq_f64(a, b); }
INLINE Vector sub(Vector a, Vector b) { return vsubq_f64(a, b); }
INLINE Vector mul(Vector a, Vector b) { return vmulq_f64(a, b); }
INLINE Vector quotient(Vector a, Vector b) { return vdivq_f64(a, b); }
INLINE Vector minimum(Vector a, Vector b) { return vminq_f64(a, b); }
INLINE Vector maximum(Vector a, Vector b) { return vmaxq_f64(a, b); }
INLINE Vector add_product(Vector s, Vector a, Vector b) { return vfmaq_f64(s, a, b); }
INLINE Vector sub_product(Vector s, Vector a, Vector b) { return vfmsq_f64(s, a, b); }
INLINE Vector firsts(Vector a, Vector b) { return vzip1q_f64(a, b); }
INLINE Vector seconds(Vector a, Vector b) { return vzip2q_f64(a, b); }

INLINE Vector zero_below(Vector a, Vector floor) {
    return vbslq_f64(vcgeq_f64(a, floor), a, all(0.0));
}

INLINE int points_in(Vector a) {
    return (vgetq_lane_f64(a, 0) != 0) | (vgetq_lane_f64(a, 1) != 0) << 1;
}

#else
#error "The kernel is written for x86-64 and ARM64. Elsewhere pyactuar uses its NumPy engine."
#endif

INLINE Vector lane(Vector a, int k) { return k ? seconds(a, a) : firsts(a, a); }

INLINE void exchange(Vector *a, Vector *b, int run) {
    (void)run; /* always 1 */
    Vector x = *a, y = *b;
    *a = firsts(x, y);
    *b = seconds(x, y);
}

INLINE Vector repeat(const double *p, int run) {
    (void)run;
    return load(p);
}

#include "routines.h"
