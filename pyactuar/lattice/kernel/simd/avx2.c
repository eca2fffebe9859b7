/* The inner loops for AVX2 with FMA. vector.h says what the operations do. */
#include "../kernel.h"

#ifdef X86_64
#include <immintrin.h>

#if defined(__clang__)
#pragma clang attribute push(__attribute__((target("avx2,fma"))), apply_to = function)
#elif defined(__GNUC__)
#pragma GCC target("avx2,fma")
#endif

#define ROUTINES avx2_routines
#define NAME "avx2"
enum { LANES = 4, NEAR = 32, HELD = 4 };
typedef __m256d Vector;

#include "vector.h"

INLINE Vector load(const double *p) { return _mm256_loadu_pd(p); }
INLINE void store(double *p, Vector a) { _mm256_storeu_pd(p, a); }
INLINE Vector all(double x) { return _mm256_set1_pd(x); }
INLINE Vector add(Vector a, Vector b) { return _mm256_add_pd(a, b); }
INLINE Vector sub(Vector a, Vector b) { return _mm256_sub_pd(a, b); }
INLINE Vector mul(Vector a, Vector b) { return _mm256_mul_pd(a, b); }
INLINE Vector quotient(Vector a, Vector b) { return _mm256_div_pd(a, b); }
INLINE Vector minimum(Vector a, Vector b) { return _mm256_min_pd(a, b); }
INLINE Vector maximum(Vector a, Vector b) { return _mm256_max_pd(a, b); }
INLINE Vector add_product(Vector s, Vector a, Vector b) { return _mm256_fmadd_pd(a, b, s); }
INLINE Vector sub_product(Vector s, Vector a, Vector b) { return _mm256_fnmadd_pd(a, b, s); }

INLINE Vector lane(Vector a, int k) {
    return k == 0   ? _mm256_permute4x64_pd(a, 0x00)
           : k == 1 ? _mm256_permute4x64_pd(a, 0x55)
           : k == 2 ? _mm256_permute4x64_pd(a, 0xaa)
                    : _mm256_permute4x64_pd(a, 0xff);
}

INLINE Vector zero_below(Vector a, Vector floor) {
    return _mm256_and_pd(a, _mm256_cmp_pd(a, floor, _CMP_GE_OQ));
}

INLINE int points_in(Vector a) {
    return _mm256_movemask_pd(_mm256_cmp_pd(a, all(0.0), _CMP_NEQ_UQ));
}

INLINE void exchange(Vector *a, Vector *b, int run) {
    Vector x = *a, y = *b;
    *a = run == 2 ? _mm256_permute2f128_pd(x, y, 0x20) : _mm256_unpacklo_pd(x, y);
    *b = run == 2 ? _mm256_permute2f128_pd(x, y, 0x31) : _mm256_unpackhi_pd(x, y);
}

INLINE Vector repeat(const double *p, int run) {
    return run == 2 ? _mm256_permute_pd(_mm256_broadcast_pd((const __m128d *)p), 0xc) : load(p);
}

#include "routines.h"

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif
