/* The life of one call from Python: the GIL, Ctrl-C, memory and the floating-point mode. */
#include <Python.h>

#include "kernel.h"

#include <stdlib.h>
#ifdef X86_64
#include <xmmintrin.h>
#endif
#ifdef __linux__
#include <sys/mman.h>
#endif

static const double WORTH_RELEASING = 1e4; /* nanoseconds; a shorter job keeps the GIL */
static const double BETWEEN_SIGNALS = 3e7;

/* Subnormal results lie under the engine's floor, and many x86 processors take a hundred times
 * longer to produce them than to produce 0. */
static void flush_subnormals(Job *job) {
#ifdef X86_64
    job->mode = _mm_getcsr();
    _mm_setcsr(job->mode | _MM_FLUSH_ZERO_ON);
#else
    (void)job;
#endif
}

static void return_to_python(Job *job) {
#ifdef X86_64
    _mm_setcsr(job->mode);
#endif
    if (job->thread) PyEval_RestoreThread(job->thread);
    job->thread = NULL;
}

Job job_start(void) {
    Job job = {.status = RUNNING};
    flush_subnormals(&job);
    return job;
}

bool job_proceed(Job *job, double work) {
    if (job->status != RUNNING) return false;
    job->work += work;
    if (job->work > BETWEEN_SIGNALS) {
        job->work = WORTH_RELEASING;
        return_to_python(job);
        if (PyErr_CheckSignals() < 0) job->status = INTERRUPTED;
        flush_subnormals(job);
    }
    if (!job->thread && job->work >= WORTH_RELEASING) job->thread = PyEval_SaveThread();
    return job->status == RUNNING;
}

bool job_finish(Job *job) {
    return_to_python(job);
    if (job->status == NO_MEMORY) PyErr_NoMemory();
    if (job->status == TOO_MANY_CLAIMS) PyErr_SetNone(PyExc_OverflowError);
    return job->status == RUNNING;
}

#ifdef __SANITIZE_ADDRESS__
enum { ALIGNMENT = 8 }; /* leaves no slack at the end that could hide an overrun */
#else
enum { ALIGNMENT = 64 };
#endif
enum { PAGE = 4096, HUGE_PAGES_FROM = 1 << 22 };

void *allocate(Job *job, Index count, size_t item_size) {
    if (job->status != RUNNING) return NULL;
    size_t bytes = (size_t)count * item_size;
    unsigned char *start = (size_t)count < SIZE_MAX / 2 / item_size ? malloc(bytes + ALIGNMENT) : 0;
    if (!start) {
        job->status = NO_MEMORY;
        return NULL;
    }
#ifdef MADV_HUGEPAGE
    if (bytes >= HUGE_PAGES_FROM) /* far fewer page faults; NumPy asks for the same */
        madvise(start + (PAGE - (uintptr_t)start % PAGE), bytes - PAGE, MADV_HUGEPAGE);
#endif
    /* The byte before the aligned address says how far back the allocation starts. */
    unsigned char gap = (unsigned char)(ALIGNMENT - (uintptr_t)start % ALIGNMENT);
    start[gap - 1] = gap;
    return start + gap;
}

void release(void *memory) {
    unsigned char *aligned = memory;
    if (aligned) free(aligned - aligned[-1]);
}
