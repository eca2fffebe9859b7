/* Panjer's recursion, a block of `routines->near` knots at a time, with the error check. */
#include "recursion.h"

static const Index FOREVER = PTRDIFF_MAX;
static const Index FIRST_CAPACITY = 1024; /* of a run that may stop early */

static double *block_before(const Recursion *run, double *out) {
    Span g = nodes_of(&run->history);
    for (int i = 0; i < routines->near; i++) out[i] = entry(g, g.stop - routines->near + i);
    return out;
}

/* Compute `pending` afresh, after a change to the latest knots or to the weights. */
static void prime(Recursion *run) {
    double g[MOST_NEAR];
    Index m = run->history.stop - routines->near;
    routines->prime(&run->near, m, block_before(run, g), run->pending);
}

static void arrange_weights(Recursion *run) {
    double weights[MOST_NEAR];
    Index lags = lesser(run->f.stop, routines->near);
    routines->weigh(weights, run->f.values, 0, lags, run->c);
    routines->arrange(run->near.of_value, (Span){weights + 1, 1, lags});
    if (run->near.of_product) {
        routines->rescale(weights, run->f.values, lags, 0.0, (Scale){run->a, 1.0});
        routines->arrange(run->near.of_product, (Span){weights + 1, 1, lags});
    }
}

/* Complete a run of which the equation and the mass are set. Lags below edges[0] are summed
 * directly, and level i has the size edges[i - 1] and the lags up to edges[i]. */
bool recursion_open(Job *job, Recursion *run, const Index *edges, int edge_count) {
    Index near = routines->near, table = (near + routines->lanes) * routines->lanes;
    History *history = &run->history;
    history->capacity = round_up(isinf(run->mass) ? run->n : lesser(run->n, FIRST_CAPACITY), near);
    history->memory = allocate(job, history->capacity, sizeof(double));
    if (!(run->pending = allocate(job, near + 2 * table, sizeof(double)))) return false;
    if (edge_count > 1 && !prepare_roots(job, edges[edge_count - 2])) return false;

    memset(run->pending, 0, (size_t)near * sizeof(double));
    run->near = (Near){run->pending + near, run->a > 0 ? run->pending + near + table : NULL, 1.0};
    arrange_weights(run);
    for (int i = 0; i < edge_count; i++) {
        Index size = i ? edges[i - 1] : near;
        run->levels[i] = level_of(run->f, size, edges[i], run->n, run->a, run->c);
    }
    run->level_count = edge_count;
    level_pause(&run->levels[0], FOREVER, DENSE_SUMS);

    double peak = run->start;
    if (run->source.stop > 1)
        peak =
            larger(peak, routines->summarise(run->source.values + 1, run->source.stop - 1).largest);
    history->exponent = exponent_of(peak) - limits.low;
    return true;
}

void recursion_close_levels(Recursion *run) {
    for (int i = 0; i < run->level_count; i++) level_close(&run->levels[i]);
    run->level_count = 0;
}

void recursion_close(Recursion *run) {
    recursion_close_levels(run);
    release(run->history.memory);
    release(run->pending);
}

/* Multiply the equation by a new constant. The caller has multiplied a and c by it. */
void recursion_reround(Recursion *run, double factor, double a, double c) {
    run->near.factor = factor;
    run->a = a;
    run->c = c;
    arrange_weights(run);
    level_reweigh(&run->levels[0], a, c);
    prime(run);
}

/* Make room for one more block. Leading zeros are dropped once they outnumber the other knots, so
 * that with very many claims the memory in use follows the body of the distribution. */
static bool make_room(Job *job, History *history, Index n) {
    Index near = routines->near, first = history->first / near * near, kept = history->stop - first;
    size_t bytes = (size_t)kept * sizeof(double);
    if (first - history->offset > kept) {
        memcpy(history->memory, node_at(history, first), bytes);
        history->offset = first;
    }
    if (history->stop + near <= history->offset + history->capacity) return true;
    Index capacity = lesser(4 * history->capacity, round_up(n, near) - first);
    double *memory = allocate(job, capacity, sizeof(double));
    if (!memory) return false;
    memcpy(memory, node_at(history, first), bytes);
    release(history->memory);
    history->memory = memory;
    history->offset = first;
    history->capacity = capacity;
    return true;
}

/* Change the units so that the largest value is just under 2^limits.low. Return the change. */
static Scale change_units(Recursion *run) {
    History *history = &run->history;
    int shift = limits.low - exponent_of(run->top);
    Scale by = scale_of(1.0, shift);
    double *nodes = node_at(history, history->first);
    Index count = history->stop - history->first;
    routines->rescale(nodes, nodes, count, limits.floor * run->top, by);
    history->first += routines->next_point(nodes, 0, count);
    history->exponent -= shift;
    run->top = scaled(run->top, by);
    run->total = scaled(run->total, by);
    return by;
}

static bool can_change_units(const Recursion *run) { return run->top > ldexp(1.0, limits.low); }

/* The least m g[m] in a block that can bear the rounding error of the levels, and the level that
 * has the most error. */
typedef struct {
    double least;
    int level;
} Doubt;

/* Add what the start, the source and the levels contribute to m g[m] in the next block. */
static Doubt add_outside(Job *job, Recursion *run, double *known) {
    const History *history = &run->history;
    Index m = history->stop, near = routines->near;
    Doubt doubt = {0.0, NO_DOUBT};
    double most = 0.0;
    if (m < run->source.stop) {
        double source[MOST_NEAR];
        Index count = lesser(near, run->source.stop - m);
        Scale by = scale_of(1.0, -history->exponent);
        routines->rescale(source, run->source.values + m, count, 0.0, by);
        routines->weigh(source, source, m, count, run->near.factor);
        routines->add_scaled(known, source, count, (Scale){1.0, 1.0});
    }
    if (m == 0) known[0] = scaled(run->start, scale_of(run->near.factor, -history->exponent));
    for (int i = 0; i < run->level_count && m >= run->levels[i].size; i++) {
        Level *level = &run->levels[i];
        if (level->f.first == level->f.stop) continue;
        if (m >= level->ready) level_update(job, level, history);
        if (job->status != RUNNING) break;
        Index done = m & (level->size - 1);
        double least = blocks_least(&level->blocks, done, done + near);
        if (!(least < INFINITY)) return (Doubt){INFINITY, i};
        Scale by = scale_of(i ? run->near.factor : 1.0, level->exponent - history->exponent);
        routines->add_scaled(known, level->blocks.values + done, near, by);
        least = scaled(least, by) / run->near.factor;
        doubt.least += least;
        if (least > most) {
            most = least;
            doubt.level = i;
        }
    }
    return doubt;
}

/* Set the knots of the new block that lie past the end to 0, and summarise the others. */
static Summary cut_at_end(Recursion *run) {
    double *g = node_at(&run->history, run->history.stop);
    Index count = lesser(routines->near, run->n - run->history.stop);
    memset(g + count, 0, (size_t)(routines->near - count) * sizeof(double));
    return routines->summarise(g, count);
}

/* Compute a block that grows by more than the range of a double: knot by knot, with a change of
 * units wherever one is needed. */
static Summary solve_steep_block(Job *job, Recursion *run, double *outside) {
    History *history = &run->history;
    Index start = history->stop, near = routines->near;
    while (history->stop < lesser(start + near, run->n) && job_proceed(job, 100)) {
        Index m = history->stop;
        double sum = outside[m - start];
        for (Index j = 1; j < lesser(lesser(near, run->f.stop), m - history->first + 1); j++) {
            double weight = run->c * run->f.values[j] * (double)j;
            weight += run->a * run->f.values[j] * (double)(m - j);
            sum += weight * *node_at(history, m - j);
        }
        double value = sum / ((double)greater(m, 1) * run->near.factor);
        if (value < limits.overflow) {
            *node_at(history, history->stop++) = value;
            run->top = larger(run->top, value);
        } else if (can_change_units(run)) {
            routines->rescale(outside, outside, near, 0.0, change_units(run));
        } else {
            job->status = TOO_MANY_CLAIMS;
        }
    }
    history->stop = start;
    if (job->status != RUNNING) return (Summary){0};
    return cut_at_end(run);
}

/* Stop the run if the block from knot m, which is not yet in the total, completes the mass. */
static void stop_at_mass(Recursion *run, Index m, double added) {
    double target = scaled(run->mass, scale_of(1.0, run->mass_exponent - run->history.exponent));
    if (run->total + added < target || added == 0) return;
    double missing = target - run->total, sum = *node_at(&run->history, m);
    while (sum < missing && m + 1 < run->length) sum += *node_at(&run->history, ++m);
    if (m < run->n) run->end = m + 1;
}

/* Replace what is below the floor by 0, and return whether that changed anything. */
static bool flush_block(double *g, double floor) {
    Index zeros = routines->rescale(g, g, routines->near, -INFINITY, (Scale){1.0, 1.0});
    return routines->rescale(g, g, routines->near, floor, (Scale){1.0, 1.0}) > zeros;
}

/* Append the block that has just been computed to the history. */
static void keep_block(Recursion *run, Summary block, const double *pending) {
    History *history = &run->history;
    Index m = history->stop, near = routines->near;
    double *g = node_at(history, m);
    history->stop += near;
    run->top = larger(run->top, block.largest);
    double floor = limits.floor * run->top;
    if (block.least < floor && flush_block(g, floor)) {
        block = routines->summarise(g, near);
        pending = NULL;
    }
    if (block.largest > 0)
        for (run->length = m + near; g[run->length - m - 1] == 0;) run->length--;
    if (!isinf(run->mass)) stop_at_mass(run, m, block.sum);
    run->total += block.sum;
    if (run->top > limits.high) {
        change_units(run);
        pending = NULL;
    }
    if (pending)
        memcpy(run->pending, pending, (size_t)near * sizeof(double));
    else
        prime(run);
    bool only_zeros_follow = history->stop >= greater(run->length + run->f.stop, run->source.stop);
    if (only_zeros_follow && !run->end) run->end = greater(1, lesser(run->length, run->n));
}

/* Compute the knots before `stop`, unless the run ends sooner. If a block cannot bear the error of
 * the levels, stop before it and return the level that has the most. */
int recursion_advance(Job *job, Recursion *run, Index stop) {
    History *history = &run->history;
    size_t block_bytes = (size_t)routines->near * sizeof(double);
    while (history->stop < lesser(stop, run->n) && !run->end) {
        if (!job_proceed(job, 5.0 * routines->near) || !make_room(job, history, run->n)) break;
        Index m = history->stop;
        double known[MOST_NEAR], pending[MOST_NEAR];
        memcpy(known, run->pending, block_bytes);
        Doubt doubt = add_outside(job, run, known);
        if (job->status != RUNNING) break;
        if (isinf(doubt.least)) return doubt.level;
        Summary block = routines->solve(&run->near, m, known, node_at(history, m), pending);
        if (m + routines->near > run->n) block = cut_at_end(run);
        if (block.sum < limits.overflow) {
            if (doubt.least > (double)m * larger(block.least, limits.negligible * run->top))
                return doubt.level;
            keep_block(run, block, pending);
        } else if (can_change_units(run)) {
            change_units(run);
            prime(run);
        } else if (doubt.least > 0) {
            return doubt.level; /* a steep block cannot be undone, so it must have no error */
        } else {
            memset(known, 0, block_bytes);
            add_outside(job, run, known);
            block = solve_steep_block(job, run, known);
            if (job->status == RUNNING) keep_block(run, block, NULL);
        }
    }
    return NO_DOUBT;
}
