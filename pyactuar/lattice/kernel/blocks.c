/* Convolution block by block, for the accurate product and the long lags of the recursion.
 *
 * Both sequences are cut into blocks of one size. The product of blocks i and j is twice as long:
 * its first half belongs to block i + j of the convolution, and its second half is carried into
 * the next block. All products with the same i + j are added as transforms, and then transformed
 * back once. The rounding error of that result is a few units in the last place of its largest
 * entry, which tells how small a value can be trusted.
 *
 * With a tilt, each block is first multiplied by a ramp that rises `tilt` e-folds over its length.
 * That commutes with convolution, and flattens a sequence that falls at the same rate.
 */
#include "kernel.h"

enum { /* in doubles of a transform */
       STRIP = 2 * LEAST_TRANSFORM,
       STRETCH = 1 << 14, /* between two looks at the job */
};

/* Set out[i] = exp(slope * i + shift), with one call of exp for LEAST_TRANSFORM entries. */
static void fill_ramp(double *out, Index size, double slope, double shift) {
    double steps[LEAST_TRANSFORM];
    for (int i = 0; i < LEAST_TRANSFORM; i++) steps[i] = exp(slope * i);
    for (Index start = 0; start < size; start += LEAST_TRANSFORM) {
        double base = exp(slope * (double)start + shift);
        for (int i = 0; i < LEAST_TRANSFORM; i++) out[start + i] = base * steps[i];
    }
}

bool blocks_open(Job *job, Blocks *blocks, Index size, int tilt, double trust) {
    double *memory = allocate(job, (tilt ? 4 : 2) * size, sizeof(double));
    if (!memory) return false;
    *blocks = (Blocks){.size = size,
                       .trust = trust,
                       .values = memory,
                       .carry = memory + size,
                       .spill = exp(-tilt)};
    memset(blocks->carry, 0, (size_t)size * sizeof(double));
    if (tilt) { /* The ramp is never below 1, so that nothing underflows. */
        double slope = tilt / (double)size, lift = tilt < 0 ? -tilt : 0;
        fill_ramp(blocks->ramp = memory + 2 * size, size, slope, lift);
        fill_ramp(blocks->undo = memory + 3 * size, size, -slope, -2 * lift);
    }
    return true;
}

void blocks_close(Blocks *blocks) {
    release(blocks->values);
    *blocks = (Blocks){0};
}

/* Transform one block of constant * x[i], or of constant * x[i] * i if `by_position`.
 * Return false, and leave no transform, if the block holds only zeros. */
bool blocks_transform(Job *job, const Blocks *blocks, double *spectrum, Span x, Index block,
                      double constant, bool by_position) {
    Index size = blocks->size, lo = block * size;
    if (lo >= x.stop || lo + size <= x.first || !job_proceed(job, 4.0 * (double)size)) return false;
    return routines->forward(spectrum, size, &(Input){x, lo, constant, by_position, blocks->ramp});
}

/* Compute `count` sums of products, each into its own row. Memory is slower than the arithmetic,
 * so they advance together, by strips short enough that the transforms they share stay cached. */
void blocks_multiply(Job *job, const Blocks *blocks, const Terms *terms, Index count,
                     double *rows) {
    Index length = 2 * blocks->size, pairs = 0;
    Index stretch = lesser(length, STRETCH), strip = count > 1 ? STRIP : stretch;
    for (Index b = 0; b < count; b++) pairs += terms[b].count;
    for (Index lo = 0; lo < length; lo += strip) {
        if (!(lo & (stretch - 1)) && !job_proceed(job, 0.3 * (double)(pairs * stretch))) return;
        for (Index b = 0; b < count; b++)
            if (terms[b].count)
                routines->multiply(terms[b], rows + b * row_length(blocks->size), lo, lo + strip);
    }
}

/* Move on to the next block, given its sum of products, or NULL if it has none. */
void blocks_next(Job *job, Blocks *blocks, double *spectrum) {
    Index size = blocks->size;
    double least = 0;
    if (spectrum && job_proceed(job, 4.0 * (double)size)) {
        least = blocks->trust * routines->inverse(spectrum, blocks);
    } else {
        memcpy(blocks->values, blocks->carry, (size_t)size * sizeof(double));
        memset(blocks->carry, 0, (size_t)size * sizeof(double));
    }
    blocks->least = least + blocks->carry_least;
    blocks->carry_least = least * blocks->spill;
}

/* Return the least value that can be trusted anywhere in values[lo] to values[hi - 1]. */
double blocks_least(const Blocks *blocks, Index lo, Index hi) {
    return blocks->least * (blocks->undo ? larger(blocks->undo[lo], blocks->undo[hi - 1]) : 1.0);
}
