/* The state of Panjer's recursion, which for lags j >= 1 is
 *
 *     m g[m] = sum c j f[j] g[m - j] + sum a f[j] (m - j) g[m - j] + m source[m].
 *
 * The two sums are called channels. The second is left out if a = 0.
 */
#ifndef RECURSION_H
#define RECURSION_H

#include "kernel.h"

enum { MOST_LEVELS = 28, MOST_BATCH = 4 };

/* The knots so far, in units of 2^exponent. Those before `first` are 0. */
typedef struct {
    double *memory; /* holds `capacity` nodes from node `offset` on */
    Index offset, capacity, first, stop;
    int64_t exponent;
} History;

static inline double *node_at(const History *history, Index m) {
    return history->memory + (m - history->offset);
}

static inline Span nodes_of(const History *history) {
    return (Span){node_at(history, history->first), history->first, history->stop};
}

/* How a level gets its contribution while its transforms are paused. */
typedef enum { HANDED_IN, DENSE_SUMS, SPARSE_SUMS } Way;

/* A kept transform, of a block of weights or of knots, with one row for each channel. */
typedef struct {
    Index block;      /* which block it is, or -1 */
    int64_t exponent; /* the units of the nodes when they were transformed */
    bool used[2];     /* false for a channel that holds only zeros */
} Slot;

/* One range of lags, and its contribution to m g[m] for the present block of `size` knots. */
typedef struct {
    Index size;
    Span f; /* the severity at these lags */
    double a, c;
    int channels;

    Blocks blocks; /* blocks.values holds the contribution, in units of 2^exponent */
    int64_t exponent;
    Index ready; /* the contribution is known for the nodes before this */

    int tilt;
    Index parts; /* blocks of weights; as many blocks of nodes are kept */
    Index turn;  /* the block that blocks.carry is meant for */
    Slot *slots;
    double *rows;
    Pair *pairs;

    /* The sums of products for the blocks of a batch are begun together, at its first block. */
    Index most_batch, batch_first, batch_stop, last_turn;
    Terms terms[MOST_BATCH];

    Index resume; /* the transforms are paused before this node */
    Way way;
    double *weights; /* for plain sums: a row for each channel, and one to work in */
} Level;

/* level.c */
Level level_of(Span f, Index size, Index stop, Index n, double a, double c);
void level_close(Level *level);
void level_update(Job *job, Level *level, const History *history);
void level_tilt(Level *level, int tilt);
void level_pause(Level *level, Index resume, Way way);
void level_reweigh(Level *level, double a, double c);
void level_hold(Job *job, Level *level, const History *history, Span values);

typedef struct {
    Span f, source;
    Index n;
    double start;
    double a, c; /* times near.factor */

    Near near;
    double *pending; /* what the known nodes add to the next block through the nearest lags */
    /* Level 0 has the rest of the short lags. It always uses plain sums, and shares near.factor. */
    Level levels[MOST_LEVELS];
    int level_count;

    History history;
    double top, total; /* the largest value and the sum so far, in the units of the history */
    Index length;      /* the nodes up to the last that is not 0 */

    double mass; /* the run stops where the sum reaches mass * 2^mass_exponent */
    int64_t mass_exponent;
    Index end; /* how many nodes the result has, once the run has stopped early; before that 0 */
} Recursion;

enum { NO_DOUBT = -1 };

/* recursion.c */
bool recursion_open(Job *job, Recursion *run, const Index *edges, int edge_count);
void recursion_close_levels(Recursion *run);
void recursion_close(Recursion *run);
void recursion_reround(Recursion *run, double factor, double a, double c);
int recursion_advance(Job *job, Recursion *run, Index stop);

#endif
