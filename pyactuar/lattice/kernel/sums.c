/* Convolution by plain sums where most entries are 0. An entry that is not 0 is called a point. */
#include "kernel.h"

enum { STRIP = 2048 }; /* outputs that stay in the cache while every point adds to them */

Span trimmed(Span x) {
    Index stop = x.stop - x.first, start = routines->next_point(x.values, 0, stop);
    if (start == stop) return (Span){x.values, x.first, x.first};
    while (stop - start > 256 && routines->next_point(x.values, stop - 256, stop) == stop)
        stop -= 256;
    while (x.values[stop - 1] == 0) stop--;
    return (Span){x.values + start, x.first + start, x.first + stop};
}

/* Return the positions of the points of x, in order. The caller releases them. */
static Index *list_points(Job *job, Span x, Index *count) {
    Index length = x.stop - x.first;
    Index *points = allocate(job, length, sizeof(Index));
    *count = 0;
    if (!job_proceed(job, 0.2 * (double)length)) return points;
    for (Index i = 0; (i = routines->next_point(x.values, i, length)) < length; i++)
        points[(*count)++] = x.first + i;
    return points;
}

/* Add one shifted copy of x for each point of w. */
void add_sparse(Job *job, double *out, Index lo, Index count, Span x, Span w) {
    Index total, *lags = list_points(job, w, &total);
    for (Index strip = lo; strip < lo + count; strip += STRIP) {
        for (Index k = 0; k < total; k++) {
            Index start = greater(strip, x.first + lags[k]);
            Index stop = lesser(lesser(strip + STRIP, lo + count), x.stop + lags[k]);
            if (start >= stop) continue;
            routines->add_scaled(out + (start - lo), x.values + (start - lags[k] - x.first),
                                 stop - start, (Scale){entry(w, lags[k]), 1.0});
        }
        if (!job_proceed(job, 0.2 * STRIP * (double)total)) break;
    }
    release(lags);
}

/* Add one term for each pair of points. */
void add_scattered(Job *job, double *out, Index lo, Index count, Span x, Span w) {
    Index x_total, *nodes = list_points(job, x, &x_total);
    Index w_total, *lags = list_points(job, w, &w_total);
    Index first = w_total, stop = w_total; /* the lags that take the present node into range */
    for (Index i = 0; i < x_total && job_proceed(job, 2.0 * (double)(stop - first + 1)); i++) {
        while (first > 0 && nodes[i] + lags[first - 1] >= lo) first--;
        while (stop > 0 && nodes[i] + lags[stop - 1] >= lo + count) stop--;
        double value = entry(x, nodes[i]);
        for (Index k = first; k < stop; k++)
            out[nodes[i] + lags[k] - lo] += value * w.values[lags[k] - w.first];
    }
    release(nodes);
    release(lags);
}
