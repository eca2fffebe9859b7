/* The module pyactuar.lattice._kernel. The package _fallback documents its functions. */
#include "binding.h"

Limits limits;
const Routines *routines = &baseline_routines;

/* Append a new reference to a list. After any failure the list becomes NULL. */
static void append(PyObject **list, PyObject *item) {
    if (*list && (!item || PyList_Append(*list, item) < 0)) Py_CLEAR(*list);
    Py_XDECREF(item);
}

static PyObject *py_instruction_sets(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(args)) {
    const Routines *found[3];
    int count = usable_routines(found);
    PyObject *names = PyList_New(0);
    for (int i = 0; names && i < count; i++) append(&names, PyUnicode_FromString(found[i]->name));
    return names;
}

static PyObject *py_configure(PyObject *Py_UNUSED(module), PyObject *args, PyObject *keywords) {
    static char *names[] = {"instruction_set", "trust", "noise", "floor", "negligible", "high",
                            "overflow",        "low",   "peak",  NULL};
    const char *name;
    Limits new;
    if (!PyArg_ParseTupleAndKeywords(args, keywords, "sddddddii", names, &name, &new.trust,
                                     &new.noise, &new.floor, &new.negligible, &new.high,
                                     &new.overflow, &new.low, &new.peak))
        return NULL;
    const Routines *found[3];
    int i = usable_routines(found) - 1;
    while (i >= 0 && strcmp(found[i]->name, name)) i--;
    if (!require(i >= 0)) return NULL;
    limits = new;
    routines = found[i];
    return Py_BuildValue("ii", routines->lanes, routines->near);
}

static PyObject *py_support(PyObject *Py_UNUSED(module), PyObject *args) {
    Py_buffer x;
    if (!PyArg_ParseTuple(args, "y*", &x)) return NULL;
    Span used = trimmed(span_of(&x));
    PyBuffer_Release(&x);
    return Py_BuildValue("nn", used.first, used.stop);
}

static PyObject *py_normalise(PyObject *Py_UNUSED(module), PyObject *args) {
    Py_buffer x, out;
    if (!PyArg_ParseTuple(args, "y*w*", &x, &out)) return NULL;
    PyObject *result = NULL;
    if (require(x.len == out.len)) {
        Job job = job_start();
        job_proceed(&job, 0.4 * (double)length_of(&x));
        Span used = trimmed(span_of(&x));
        Index count = used.stop - used.first, points = 0;
        int exponent = 0;
        if (count) {
            double *values = (double *)out.buf + used.first;
            int own = exponent_of(routines->summarise(used.values, count).largest);
            double floor = ldexp(limits.floor, own - 4);
            exponent = own - limits.peak;
            points = count -
                     routines->rescale(values, used.values, count, floor, scale_of(1.0, -exponent));
            used = trimmed((Span){values, used.first, used.stop});
        }
        if (job_finish(&job))
            result = Py_BuildValue("nnin", used.first, used.stop, exponent, points);
    }
    PyBuffer_Release(&x);
    PyBuffer_Release(&out);
    return result;
}

static PyObject *py_rescale(PyObject *Py_UNUSED(module), PyObject *args) {
    Py_buffer x;
    double floor, mantissa;
    long long exponent;
    if (!PyArg_ParseTuple(args, "w*ddL", &x, &floor, &mantissa, &exponent)) return NULL;
    Job job = job_start();
    if (job_proceed(&job, 0.2 * (double)length_of(&x)))
        routines->rescale(x.buf, x.buf, length_of(&x), floor, scale_of(mantissa, exponent));
    bool done = job_finish(&job);
    PyBuffer_Release(&x);
    return none_if(done);
}

typedef void Sums(Job *job, double *out, Index lo, Index count, Span x, Span w);

static PyObject *plain_sums(PyObject *args, Sums *add) {
    Py_buffer x, w, out;
    Index lo;
    if (!PyArg_ParseTuple(args, "y*y*nw*", &x, &w, &lo, &out)) return NULL;
    Job job = job_start();
    memset(out.buf, 0, (size_t)out.len);
    add(&job, out.buf, lo, length_of(&out), span_of(&x), span_of(&w));
    bool done = job_finish(&job);
    PyBuffer_Release(&x);
    PyBuffer_Release(&w);
    PyBuffer_Release(&out);
    return none_if(done);
}

static PyObject *py_dense(PyObject *Py_UNUSED(module), PyObject *args) {
    return plain_sums(args, routines->add_dense);
}

static PyObject *py_sparse(PyObject *Py_UNUSED(module), PyObject *args) {
    return plain_sums(args, add_sparse);
}

static PyObject *py_scattered(PyObject *Py_UNUSED(module), PyObject *args) {
    return plain_sums(args, add_scattered);
}

static PyObject *py_outline(PyObject *Py_UNUSED(module), PyObject *args) {
    Py_buffer x, w, heights;
    Index size, first;
    double margin;
    if (!PyArg_ParseTuple(args, "y*y*nndw*", &x, &w, &size, &first, &margin, &heights)) return NULL;
    PyObject *result = NULL;
    if (require(size > 0)) {
        Job job = job_start();
        Box box = outline(&job, span_of(&x), span_of(&w), size, first, length_of(&heights), margin,
                          heights.buf);
        if (job_finish(&job))
            result = Py_BuildValue("nnnn", box.x_first, box.x_stop, box.w_first, box.w_stop);
    }
    PyBuffer_Release(&x);
    PyBuffer_Release(&w);
    PyBuffer_Release(&heights);
    return result;
}

static PyObject *py_attempt(PyObject *Py_UNUSED(module), PyObject *args) {
    Py_buffer x, w, out, doubtful;
    Index lo, size;
    int tilt;
    double trust, negligible;
    if (!PyArg_ParseTuple(args, "y*y*nniddw*w*", &x, &w, &lo, &size, &tilt, &trust, &negligible,
                          &out, &doubtful))
        return NULL;
    PyObject *result = NULL;
    if (require(is_transform_size(size) && doubtful.len == length_of(&out))) {
        Job job = job_start();
        Index noise = 0;
        if (prepare_roots(&job, size))
            noise = attempt(&job, span_of(&x), span_of(&w), lo, doubtful.len, size, tilt, trust,
                            negligible, out.buf, doubtful.buf);
        if (job_finish(&job)) result = PyLong_FromSsize_t(noise);
    }
    PyBuffer_Release(&x);
    PyBuffer_Release(&w);
    PyBuffer_Release(&out);
    PyBuffer_Release(&doubtful);
    return result;
}

/* Return the end of the flags that follow the one at `last`, each within `gap` of the one before.
 */
static const char *end_of_run(const char *last, const char *end, Index gap) {
    for (;;) {
        const char *next = last + lesser(gap, end - last - 1);
        while (!*next) next--;
        if (next == last) return last + 1;
        last = next;
    }
}

static PyObject *py_runs(PyObject *Py_UNUSED(module), PyObject *args) {
    Py_buffer flags;
    Index gap;
    if (!PyArg_ParseTuple(args, "y*n", &flags, &gap)) return NULL;
    const char *origin = flags.buf, *end = origin + flags.len, *start;
    PyObject *runs = require(gap > 0) ? PyList_New(0) : NULL;
    for (const char *stop = origin; runs && (start = memchr(stop, 1, (size_t)(end - stop)));) {
        stop = end_of_run(start, end, gap);
        append(&runs, Py_BuildValue("nn", start - origin, stop - origin));
    }
    PyBuffer_Release(&flags);
    return runs;
}

static PyMethodDef functions[] = {
    {"instruction_sets", py_instruction_sets, METH_NOARGS,
     "Return the instruction sets that this processor can run, fastest first."},
    {"configure", (PyCFunction)(void (*)(void))py_configure, METH_VARARGS | METH_KEYWORDS,
     "Set the instruction set and the tolerances. Return the lanes of a vector, and the least "
     "size of a level."},
    {"support", py_support, METH_VARARGS, NULL},
    {"normalise", py_normalise, METH_VARARGS, NULL},
    {"rescale", py_rescale, METH_VARARGS, NULL},
    {"dense", py_dense, METH_VARARGS, NULL},
    {"sparse", py_sparse, METH_VARARGS, NULL},
    {"scattered", py_scattered, METH_VARARGS, NULL},
    {"outline", py_outline, METH_VARARGS, NULL},
    {"attempt", py_attempt, METH_VARARGS, NULL},
    {"runs", py_runs, METH_VARARGS, NULL},
    {NULL, NULL, 0, NULL},
};

static PyModuleDef definition = {
    PyModuleDef_HEAD_INIT,           .m_name = "pyactuar.lattice._kernel",
    .m_doc = "The compiled engine.", .m_size = -1,
    .m_methods = functions,
};

PyMODINIT_FUNC PyInit__kernel(void) {
    PyObject *module = PyModule_Create(&definition);
    PyObject *type = module ? PyType_FromSpec(&recursion_type) : NULL;
    if (!type || PyModule_AddObjectRef(module, "Recursion", type) < 0) Py_CLEAR(module);
    Py_XDECREF(type);
    return module;
}
