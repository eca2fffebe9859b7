/* The class Recursion of the module. _fallback/_recursion.py documents its methods. */
#include "binding.h"

typedef struct {
    PyObject_HEAD
    Py_buffer f, source; /* the run reads these for as long as it lives */
    Recursion run;
} Object;

static Recursion *run_of(PyObject *self) { return &((Object *)self)->run; }

/* Return the level that Python calls `index`: it does not know of level 0. */
static Level *level_at(PyObject *self, int index) {
    Recursion *run = run_of(self);
    return require(0 <= index && index < run->level_count - 1) ? &run->levels[index + 1] : NULL;
}

static bool read_edges(PyObject *list, Index lags, Index *edges, int *count) {
    if (!require(0 < PyList_Size(list) && PyList_Size(list) <= MOST_LEVELS)) return false;
    *count = (int)PyList_Size(list);
    for (int i = 0; i < *count; i++) {
        edges[i] = PyLong_AsSsize_t(PyList_GetItem(list, i));
        if (PyErr_Occurred()) return false;
        bool size_fits = is_transform_size(edges[i]) && edges[i] >= routines->near;
        bool rises = edges[i] > (i ? edges[i - 1] : 0);
        if (!require(rises && (i + 1 < *count ? size_fits : edges[i] == lags))) return false;
    }
    return true;
}

static void destroy(PyObject *self) {
    PyTypeObject *type = Py_TYPE(self);
    recursion_close(run_of(self));
    PyBuffer_Release(&((Object *)self)->f);
    PyBuffer_Release(&((Object *)self)->source);
    PyObject_Free(self);
    Py_DECREF(type);
}

static bool start_run(Object *self, PyObject *args) {
    Recursion *run = &self->run;
    PyObject *list;
    long long mass_exponent;
    Index edges[MOST_LEVELS];
    int count;
    if (!PyArg_ParseTuple(args, "y*y*ndddO!dL", &self->f, &self->source, &run->n, &run->a, &run->c,
                          &run->start, &PyList_Type, &list, &run->mass, &mass_exponent))
        return false;
    run->f = span_of(&self->f);
    run->source = span_of(&self->source);
    run->mass_exponent = mass_exponent;
    if (!require(run->n > 0) || !read_edges(list, run->f.stop, edges, &count)) return false;
    Job job = job_start();
    recursion_open(&job, run, edges, count);
    return job_finish(&job);
}

static PyObject *create(PyTypeObject *type, PyObject *args, PyObject *Py_UNUSED(keywords)) {
    PyObject *self = PyType_GenericAlloc(type, 0); /* filled with zeros */
    if (self && !start_run((Object *)self, args)) Py_CLEAR(self);
    return self;
}

static PyObject *advance(PyObject *self, PyObject *args) {
    Recursion *run = run_of(self);
    Index stop;
    if (!PyArg_ParseTuple(args, "n", &stop)) return NULL;
    Job job = job_start();
    int level = recursion_advance(&job, run, stop);
    if (!job_finish(&job)) return NULL;
    return Py_BuildValue("nni", run->history.stop, run->end, level == NO_DOUBT ? -1 : level - 1);
}

static PyObject *reround(PyObject *self, PyObject *args) {
    double factor, a, c;
    if (!PyArg_ParseTuple(args, "ddd", &factor, &a, &c)) return NULL;
    recursion_reround(run_of(self), factor, a, c);
    return none_if(true);
}

static PyObject *tilt(PyObject *self, PyObject *args) {
    int index, e_folds;
    Level *level;
    if (!PyArg_ParseTuple(args, "ii", &index, &e_folds) || !(level = level_at(self, index)))
        return NULL;
    level_tilt(level, e_folds);
    return none_if(true);
}

static PyObject *suspend(PyObject *self, PyObject *args) {
    int index, way;
    Index resume;
    Level *level;
    if (!PyArg_ParseTuple(args, "ini", &index, &resume, &way) || !(level = level_at(self, index)))
        return NULL;
    level_pause(level, resume, (Way)way);
    return none_if(true);
}

static PyObject *hold(PyObject *self, PyObject *args) {
    int index;
    Py_buffer values;
    if (!PyArg_ParseTuple(args, "iy*", &index, &values)) return NULL;
    Level *level = level_at(self, index);
    Job job = job_start();
    if (level) level_hold(&job, level, &run_of(self)->history, span_of(&values));
    bool done = job_finish(&job) && level;
    PyBuffer_Release(&values);
    return none_if(done);
}

/* Copy the knots from lo into an array of zeros, multiplied by a scale. */
static bool copy_nodes(const History *history, Index lo, Py_buffer *out, Scale by) {
    Index first = greater(lo, history->first), stop = lesser(lo + length_of(out), history->stop);
    Job job = job_start();
    if (first < stop && job_proceed(&job, 0.5 * (double)(stop - first)))
        routines->rescale((double *)out->buf + (first - lo), node_at(history, first), stop - first,
                          0.0, by);
    bool done = job_finish(&job);
    PyBuffer_Release(out);
    return done;
}

static PyObject *read_nodes(PyObject *self, PyObject *args) {
    Index lo;
    Py_buffer out;
    if (!PyArg_ParseTuple(args, "nw*", &lo, &out)) return NULL;
    return none_if(copy_nodes(&run_of(self)->history, lo, &out, (Scale){1.0, 1.0}));
}

static PyObject *finish(PyObject *self, PyObject *args) {
    Recursion *run = run_of(self);
    Py_buffer out;
    double mantissa;
    long long exponent;
    if (!PyArg_ParseTuple(args, "w*dL", &out, &mantissa, &exponent)) return NULL;
    recursion_close_levels(run); /* before the pages of the result are touched */
    Scale by = scale_of(mantissa, run->history.exponent + exponent);
    return none_if(copy_nodes(&run->history, 0, &out, by));
}

static PyMethodDef methods[] = {
    {"advance", advance, METH_VARARGS, NULL}, {"reround", reround, METH_VARARGS, NULL},
    {"tilt", tilt, METH_VARARGS, NULL},       {"pause", suspend, METH_VARARGS, NULL},
    {"hold", hold, METH_VARARGS, NULL},       {"read", read_nodes, METH_VARARGS, NULL},
    {"finish", finish, METH_VARARGS, NULL},   {NULL, NULL, 0, NULL},
};

static PyType_Slot slots[] = {
    {Py_tp_new, (void *)create},
    {Py_tp_dealloc, (void *)destroy},
    {Py_tp_methods, methods},
    {0, NULL},
};

PyType_Spec recursion_type = {
    .name = "pyactuar.lattice._kernel.Recursion",
    .basicsize = sizeof(Object),
    .flags = Py_TPFLAGS_DEFAULT,
    .slots = slots,
};
