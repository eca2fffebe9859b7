/* The long lags of the recursion, by relaxed multiplication.
 *
 * A level of size z owns lags of z and more, so its contribution to a block of z knots depends on
 * earlier blocks only. It transforms each block of knots and of weights once, when first needed,
 * and keeps the transforms for as long as they can meet.
 */
#include "recursion.h"

/* A level whose kept transforms have fewer points than this finds them in the cache anyway. */
enum { BATCH_FROM = 1 << 11 };

/* Return the level with the lags from `size` to `stop`, for a run of up to n knots. */
Level level_of(Span f, Index size, Index stop, Index n, double a, double c) {
    Span own = size < stop ? trimmed((Span){f.values + size, size, stop}) : (Span){f.values, 0, 0};
    Level level = {.size = size, .f = own, .a = a, .c = c, .channels = a > 0 ? 2 : 1, .turn = -1};
    level.parts = (own.stop - 1) / size;
    level.last_turn = (n - 1) / size;
    bool worth_it = level.parts * size >= BATCH_FROM;
    level.most_batch = worth_it ? lesser(1 + level.parts / 3, MOST_BATCH) : 1;
    return level;
}

static void forget_transforms(Level *level) {
    release(level->slots);
    release(level->rows);
    release(level->pairs);
    level->slots = NULL;
    level->rows = NULL;
    level->pairs = NULL;
    level->turn = -1;
}

void level_close(Level *level) {
    forget_transforms(level);
    blocks_close(&level->blocks);
    release(level->weights);
    level->weights = NULL;
}

void level_tilt(Level *level, int tilt) {
    level_close(level);
    level->tilt = tilt;
    level->ready = 0;
}

void level_pause(Level *level, Index resume, Way way) {
    level->resume = resume;
    level->way = way;
    level->ready = 0;
}

void level_reweigh(Level *level, double a, double c) {
    level_tilt(level, level->tilt);
    level->a = a;
    level->c = c;
}

/* Slots 0 to parts - 1 hold the weights, and the next `parts` slots the knots. The rows after
 * theirs hold the sums of a batch. */
static double *row_of(const Level *level, Index slot, int channel) {
    return level->rows + (slot * level->channels + channel) * row_length(level->size);
}

static bool open_transforms(Job *job, Level *level) {
    Index slots = 2 * level->parts, rows = slots * level->channels + level->most_batch;
    level->rows = allocate(job, rows * row_length(level->size), sizeof(double));
    level->pairs = allocate(job, level->most_batch * level->parts * level->channels, sizeof(Pair));
    level->slots = allocate(job, slots, sizeof(Slot));
    for (Index i = 0; level->slots && i < slots; i++) level->slots[i] = (Slot){.block = -1};
    return level->slots != NULL;
}

/* Make sure that a slot holds the transform of a block of weights. */
static const Slot *weights_in(Job *job, Level *level, Index index, Index block) {
    Slot *slot = &level->slots[index];
    if (slot->block != block) {
        slot->block = block;
        for (int k = 0; k < level->channels; k++)
            slot->used[k] = (k || level->c > 0) &&
                            blocks_transform(job, &level->blocks, row_of(level, index, k), level->f,
                                             block, k ? level->a : level->c, !k);
    }
    return slot;
}

/* Make sure that a slot holds the transform of a block of knots, in their present units. */
static const Slot *nodes_in(Job *job, Level *level, Index index, Index block,
                            const History *history) {
    Slot *slot = &level->slots[index];
    if (slot->block != block || slot->exponent != history->exponent) {
        slot->block = block;
        slot->exponent = history->exponent;
        for (int k = 0; k < level->channels; k++)
            slot->used[k] = (k || level->c > 0) &&
                            blocks_transform(job, &level->blocks, row_of(level, index, k),
                                             nodes_of(history), block, 1.0, k);
    }
    return slot;
}

/* List what the blocks of knots from `first` to `stop` add to block `turn`, which is in the batch.
 */
static void list_terms(Job *job, Level *level, const History *history, Index turn, Index first,
                       Index stop) {
    Index parts = level->parts, place = turn - level->batch_first, ring = stop % parts;
    Terms *terms = &level->terms[place];
    bool begun = first > 0 && !is_empty(*terms);
    *terms = (Terms){.pairs = level->pairs + place * parts * level->channels, .begun = begun};
    for (Index block = stop - 1; block >= greater(first, turn - parts); block--) {
        Index part = turn - block;
        ring = (ring ? ring : parts) - 1;
        const Slot *w = weights_in(job, level, part - 1, part);
        if (!w->used[0] && !w->used[1]) continue;
        const Slot *x = nodes_in(job, level, parts + ring, block, history);
        for (int k = 0; k < level->channels; k++)
            if (x->used[k] && w->used[k])
                terms->pairs[terms->count++] =
                    (Pair){row_of(level, parts + ring, k), row_of(level, part - 1, k)};
    }
}

/* Move level->blocks on to the block `turn`. If that lies outside the batch, start one of up to
 * `batch` blocks. */
static void convolve_block(Job *job, Level *level, const History *history, Index turn,
                           Index batch) {
    Index count = 1;
    if (turn < level->batch_stop) {
        list_terms(job, level, history, turn, level->batch_first, turn);
    } else {
        count = lesser(batch, level->last_turn + 1 - turn);
        level->batch_first = turn;
        level->batch_stop = turn + count;
        for (Index b = 0; b < count; b++) list_terms(job, level, history, turn + b, 0, turn);
    }
    Index place = turn - level->batch_first;
    double *sum = row_of(level, 2 * level->parts, 0) + place * row_length(level->size);
    blocks_multiply(job, &level->blocks, &level->terms[place], count, sum);
    blocks_next(job, &level->blocks, is_empty(level->terms[place]) ? NULL : sum);
    level->turn = turn + 1;
}

static void by_transforms(Job *job, Level *level, const History *history) {
    if (!level->slots && !open_transforms(job, level)) return;
    Index turn = history->stop / level->size;
    /* After a pause, a new tilt or new units, the carry and the batch are out of date. */
    if (level->turn != turn || level->exponent != history->exponent) {
        level->batch_stop = 0;
        convolve_block(job, level, history, turn - 1, 1);
    }
    convolve_block(job, level, history, turn, level->most_batch);
}

static void by_sums(Job *job, Level *level, const History *history, double *out, Index count) {
    Span f = level->f, g = nodes_of(history);
    Index lags = f.stop - f.first, m = history->stop;
    if (!level->weights) {
        Index length = level->channels == 1 ? lags : 3 * lags + level->size;
        if (!(level->weights = allocate(job, length, sizeof(double)))) return;
        routines->weigh(level->weights, f.values, f.first, lags, level->c);
        if (level->channels == 2)
            routines->rescale(level->weights + lags, f.values, lags, 0.0, (Scale){level->a, 1.0});
    }
    memset(out, 0, (size_t)count * sizeof(double));
    Index first = greater(g.first, m - f.stop + 1), stop = lesser(m, m + count - f.first);
    for (int k = 0; k < level->channels && first < stop; k++) {
        Span x = g, w = {level->weights + k * lags, f.first, f.stop};
        if (k) {
            double *products = level->weights + 2 * lags;
            routines->weigh(products, node_at(history, first), first, stop - first, 1.0);
            x = (Span){products, first, stop};
        }
        (level->way == SPARSE_SUMS ? add_sparse : routines->add_dense)(job, out, m, count, x, w);
    }
}

/* Compute the contribution to the knots from the history's end to the end of the level's block.
 * If it has to be handed in, say that no value can be trusted. */
void level_update(Job *job, Level *level, const History *history) {
    Blocks *blocks = &level->blocks;
    if (!blocks->values && !blocks_open(job, blocks, level->size, level->tilt, limits.trust))
        return;
    Index m = history->stop, done = m % level->size;
    if (m >= level->resume) {
        by_transforms(job, level, history);
    } else {
        level->turn = -1;
        blocks->least = level->way == HANDED_IN ? INFINITY : 0.0;
        if (level->way != HANDED_IN)
            by_sums(job, level, history, blocks->values + done, level->size - done);
    }
    level->exponent = history->exponent;
    level->ready = m - done + level->size;
}

/* Take the contribution from the history's end on as given, with no error. */
void level_hold(Job *job, Level *level, const History *history, Span values) {
    Blocks *blocks = &level->blocks;
    if (!blocks->values && !blocks_open(job, blocks, level->size, level->tilt, limits.trust))
        return;
    Index m = history->stop, done = m % level->size;
    for (Index i = done; i < level->size; i++) blocks->values[i] = entry(values, i - done);
    blocks->least = 0.0;
    level->turn = -1;
    level->exponent = history->exponent;
    level->ready = m - done + level->size;
}
