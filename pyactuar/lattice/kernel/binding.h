/* What the two files that speak to Python share. Arrays arrive as contiguous buffers of doubles,
 * and Python allocates every result, so the kernel does not depend on NumPy's version. */
#ifndef BINDING_H
#define BINDING_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include "recursion.h"

static inline Index length_of(const Py_buffer *array) { return array->len / (Index)sizeof(double); }
static inline Span span_of(const Py_buffer *array) {
    return (Span){array->buf, 0, length_of(array)};
}

static inline bool is_power_of_two(Index n) { return n > 0 && !(n & (n - 1)); }

static inline bool is_transform_size(Index size) {
    return is_power_of_two(size) && LEAST_TRANSFORM <= size && size <= (Index)1 << DEEPEST;
}

/* Raise ValueError unless the arguments are sound. Only a fault in pyactuar can cause that. */
static inline bool require(bool sound) {
    if (!sound) PyErr_SetString(PyExc_ValueError, "The kernel got arguments that do not fit.");
    return sound;
}

static inline PyObject *none_if(bool succeeded) { return succeeded ? Py_BuildValue("") : NULL; }

extern PyType_Spec recursion_type;

#endif
