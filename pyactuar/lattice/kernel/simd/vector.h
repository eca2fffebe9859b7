/* The operations that an instruction set supplies for its type Vector, of LANES doubles.
 *
 * It also sets NEAR, the knots that near.h solves at once, and HELD, the weights that dense.h
 * keeps in registers. The other headers here are written in these terms alone.
 */
#ifdef _MSC_VER
#define INLINE static __forceinline
#else
#define INLINE static inline __attribute__((always_inline))
#endif

/* Unrolling a loop over a small array of vectors lets the compiler keep the array in registers. */
#if defined(__clang__)
#define UNROLLED _Pragma("clang loop unroll(full)")
#elif defined(__GNUC__)
#define UNROLLED _Pragma("GCC unroll 32")
#else
#define UNROLLED
#endif

enum { HALVINGS = LANES == 8 ? 3 : LANES == 4 ? 2 : 1 }; /* from a vector down to one lane */

INLINE Vector load(const double *p); /* p need not be aligned */
INLINE void store(double *p, Vector a);
INLINE Vector all(double x); /* x in every lane */
INLINE Vector add(Vector a, Vector b);
INLINE Vector sub(Vector a, Vector b);
INLINE Vector mul(Vector a, Vector b);
INLINE Vector quotient(Vector a, Vector b);
INLINE Vector minimum(Vector a, Vector b);
INLINE Vector maximum(Vector a, Vector b);
INLINE Vector add_product(Vector s, Vector a, Vector b); /* s + a b */
INLINE Vector sub_product(Vector s, Vector a, Vector b); /* s - a b */
INLINE Vector lane(Vector a, int k);                     /* lane k of a in every lane */
INLINE Vector zero_below(Vector a, Vector floor);        /* a, with 0 where it is below the floor */
INLINE int points_in(Vector a);                          /* a bit for each lane that is not 0 */

/* Cut a and b into runs of `run` lanes, and swap the odd runs of a with the even runs of b. */
INLINE void exchange(Vector *a, Vector *b, int run);
/* Return p[0], p[1], ..., each repeated over `run` lanes. */
INLINE Vector repeat(const double *p, int run);
