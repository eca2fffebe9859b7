/* What the files of the compiled kernel share. docs/engine.md explains the methods.
 *
 * The kernel does arithmetic only. Python chooses the methods and passes the tolerances, and the
 * package _fallback states what each function computes, in NumPy.
 */
#ifndef KERNEL_H
#define KERNEL_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#define X86_64
#endif

typedef ptrdiff_t Index;

static inline Index lesser(Index a, Index b) { return a < b ? a : b; }
static inline Index greater(Index a, Index b) { return a > b ? a : b; }
static inline Index round_up(Index a, Index unit) { return (a + unit - 1) / unit * unit; }
static inline double larger(double a, double b) { return a > b ? a : b; }

/* A sequence whose entry i is values[i - first] for first <= i < stop, and 0 elsewhere. */
typedef struct {
    const double *values;
    Index first, stop;
} Span;

static inline double entry(Span x, Index i) {
    return x.first <= i && i < x.stop ? x.values[i - x.first] : 0.0;
}

/* A factor that may lie beyond the range of a double, held as two factors that do not. */
typedef struct {
    double one, other;
} Scale;

static inline Scale scale_of(double mantissa, int64_t exponent) {
    if (exponent == 0) return (Scale){mantissa, 1.0};
    int whole = exponent < -2200 ? -2200 : exponent > 2040 ? 2040 : (int)exponent;
    return (Scale){ldexp(mantissa, whole / 2), ldexp(1.0, whole - whole / 2)};
}

static inline double scaled(double x, Scale by) { return x * by.one * by.other; }

/* Return the least e with x < 2^e. */
static inline int exponent_of(double x) {
    int exponent;
    frexp(x, &exponent);
    return exponent;
}

/* The tolerances of _limits.py, which describes them. */
typedef struct {
    double trust, noise, floor, negligible, high, overflow;
    int low, peak;
} Limits;

extern Limits limits;

/* job.c: one call from Python, which can fail or be interrupted. */

typedef enum { RUNNING, INTERRUPTED, NO_MEMORY, TOO_MANY_CLAIMS } Status;

typedef struct {
    Status status;
    double work;       /* nanoseconds, roughly, since the last look at the signals */
    void *thread;      /* Python's state while the GIL is released */
    unsigned int mode; /* the caller's floating-point mode */
} Job;

Job job_start(void);
/* Announce about so many nanoseconds of work. Return false if the job must stop instead. */
bool job_proceed(Job *job, double work);
/* Take the GIL back. Return false, with a Python exception set, if the job failed. */
bool job_finish(Job *job);
/* Return memory aligned for any vector, or NULL after marking the job as failed. */
void *allocate(Job *job, Index count, size_t item_size);
void release(void *memory);

/* roots.c: the roots of unity of the transform. */

enum { DEEPEST = 24 }; /* transforms have at most 2^DEEPEST points */

typedef struct {
    const double *re, *im;
} Roots;

extern Roots roots[DEEPEST];
/* Compute the roots for transforms of up to this size. The caller must hold the GIL. */
bool prepare_roots(Job *job, Index size);

/* simd/: the inner loops, compiled once for each instruction set. */

enum { MOST_LANES = 8, MOST_NEAR = 64, LEAST_TRANSFORM = 32 };

/* The weights of the lags below `routines->near`, laid out by `arrange`. */
typedef struct {
    double *of_value, *of_product; /* the weights of g[m - j], and of (m - j) g[m - j] or NULL */
    double factor;                 /* the constant by which the equation is multiplied */
} Near;

typedef struct {
    double least, largest, sum;
} Summary;

/* Two transforms whose product is a term of a sum. */
typedef struct {
    const double *x, *w;
} Pair;

/* A sum of such products. The first `doubled` of them count twice. */
typedef struct {
    Pair *pairs;
    Index count, doubled;
    bool begun; /* whether the row for the sum already holds other terms */
} Terms;

static inline bool is_empty(Terms terms) { return !terms.count && !terms.begun; }

/* A block to transform: constant * x[i] from position lo, times i if `by_position`, times the ramp
 * if there is one. */
typedef struct {
    Span x;
    Index lo;
    double constant;
    bool by_position;
    const double *ramp;
} Input;

/* A convolution in progress, which blocks.c describes. */
typedef struct {
    Index size;
    double trust;        /* the share of a result's largest entry that a value must reach */
    double *ramp, *undo; /* what tilts a block, and what untilts a result; NULL without a tilt */
    double spill;        /* what `undo` is multiplied by in the second half of a result */
    double *values;      /* the latest block of the convolution */
    double least;        /* times undo[i], the least values[i] that can be trusted */
    double *carry;       /* what the latest result adds to the next block */
    double carry_least;
} Blocks;

typedef struct {
    const char *name;
    int lanes; /* doubles in a vector */
    int near;  /* nodes that `solve` computes at once */

    /* simd/arrays.h */
    Summary (*summarise)(const double *x, Index count);
    Index (*next_point)(const double *x, Index from, Index stop);
    Index (*rescale)(double *out, const double *x, Index count, double floor, Scale by);
    void (*add_scaled)(double *out, const double *x, Index count, Scale by);
    void (*weigh)(double *out, const double *x, Index first, Index count, double constant);
    /* simd/dense.h */
    void (*add_dense)(Job *job, double *out, Index lo, Index count, Span x, Span w);
    /* simd/near.h */
    void (*arrange)(double *table, Span weights);
    Summary (*solve)(const Near *near, Index m, const double *known, double *g, double *pending);
    void (*prime)(const Near *near, Index m, const double *g, double *pending);
    /* simd/spectra.h */
    bool (*forward)(double *spectrum, Index size, const Input *input);
    void (*multiply)(Terms terms, double *out, Index lo, Index hi);
    double (*inverse)(double *spectrum, const Blocks *blocks);
} Routines;

extern const Routines baseline_routines, avx2_routines, avx512_routines;
extern const Routines *routines; /* the set in use */

/* processor.c: list the sets that this processor can run, fastest first, and return how many. */
int usable_routines(const Routines *found[3]);

/* sums.c: add entries lo to lo + count of x * w to `out`, by plain sums. */

void add_sparse(Job *job, double *out, Index lo, Index count, Span x, Span w);
void add_scattered(Job *job, double *out, Index lo, Index count, Span x, Span w);
/* Return x without its outer zeros. */
Span trimmed(Span x);

/* blocks.c: convolution block by block, through tilted transforms. */

/* The doubles from one transform to the next. The gap keeps them in different cache sets. */
static inline Index row_length(Index size) { return 2 * size + 5 * MOST_LANES; }

bool blocks_open(Job *job, Blocks *blocks, Index size, int tilt, double trust);
void blocks_close(Blocks *blocks);
bool blocks_transform(Job *job, const Blocks *blocks, double *spectrum, Span x, Index block,
                      double constant, bool by_position);
void blocks_multiply(Job *job, const Blocks *blocks, const Terms *terms, Index count, double *rows);
void blocks_next(Job *job, Blocks *blocks, double *spectrum);
double blocks_least(const Blocks *blocks, Index lo, Index hi);

/* product.c: one attempt of the accurate product. */

typedef struct {
    Index x_first, x_stop, w_first, w_stop;
} Box;

Box outline(Job *job, Span x, Span w, Index size, Index first, Index count, double margin,
            double *heights);
Index attempt(Job *job, Span x, Span w, Index lo, Index count, Index size, int tilt, double trust,
              double negligible, double *out, char *doubtful);

#endif
