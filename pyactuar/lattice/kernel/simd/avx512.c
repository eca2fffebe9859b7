/* The inner loops for AVX-512. vector.h says what the operations do. */
#include "../kernel.h"

#ifdef X86_64
#include <immintrin.h>

#if defined(__clang__)
#pragma clang attribute push(__attribute__((target("avx512f,avx2,fma"))), apply_to = function)
#elif defined(__GNUC__)
#pragma GCC target("avx512f,avx2,fma")
#endif

#define ROUTINES avx512_routines
#define NAME "avx512"
enum { LANES = 8, NEAR = 64, HELD = 8 };
typedef __m512d Vector;

#include "vector.h"

INLINE Vector load(const double *p) { return _mm512_loadu_pd(p); }
INLINE void store(double *p, Vector a) { _mm512_storeu_pd(p, a); }
INLINE Vector all(double x) { return _mm512_set1_pd(x); }
INLINE Vector add(Vector a, Vector b) { return _mm512_add_pd(a, b); }
INLINE Vector sub(Vector a, Vector b) { return _mm512_sub_pd(a, b); }
INLINE Vector mul(Vector a, Vector b) { return _mm512_mul_pd(a, b); }
INLINE Vector quotient(Vector a, Vector b) { return _mm512_div_pd(a, b); }
INLINE Vector minimum(Vector a, Vector b) { return _mm512_min_pd(a, b); }
INLINE Vector maximum(Vector a, Vector b) { return _mm512_max_pd(a, b); }
INLINE Vector add_product(Vector s, Vector a, Vector b) { return _mm512_fmadd_pd(a, b, s); }
INLINE Vector sub_product(Vector s, Vector a, Vector b) { return _mm512_fnmadd_pd(a, b, s); }
INLINE Vector lane(Vector a, int k) { return _mm512_permutexvar_pd(_mm512_set1_epi64(k), a); }

INLINE Vector zero_below(Vector a, Vector floor) {
    return _mm512_maskz_mov_pd(_mm512_cmp_pd_mask(a, floor, _CMP_GE_OQ), a);
}

INLINE int points_in(Vector a) { return _mm512_cmp_pd_mask(a, all(0.0), _CMP_NEQ_UQ); }

INLINE void exchange(Vector *a, Vector *b, int run) {
    Vector x = *a, y = *b;
    if (run == 4) {
        *a = _mm512_shuffle_f64x2(x, y, 0x44);
        *b = _mm512_shuffle_f64x2(x, y, 0xee);
    } else if (run == 2) {
        *a = _mm512_permutex2var_pd(x, _mm512_setr_epi64(0, 1, 8, 9, 4, 5, 12, 13), y);
        *b = _mm512_permutex2var_pd(x, _mm512_setr_epi64(2, 3, 10, 11, 6, 7, 14, 15), y);
    } else {
        *a = _mm512_unpacklo_pd(x, y);
        *b = _mm512_unpackhi_pd(x, y);
    }
}

INLINE Vector repeat(const double *p, int run) {
    if (run == 4)
        return _mm512_permutexvar_pd(_mm512_setr_epi64(0, 0, 0, 0, 1, 1, 1, 1),
                                     _mm512_castpd128_pd512(_mm_loadu_pd(p)));
    if (run == 2)
        return _mm512_permutexvar_pd(_mm512_setr_epi64(0, 0, 1, 1, 2, 2, 3, 3),
                                     _mm512_castpd256_pd512(_mm256_loadu_pd(p)));
    return load(p);
}

#include "routines.h"

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif
