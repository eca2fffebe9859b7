/* Which instruction sets the processor and the operating system support. */
#include "kernel.h"

#if defined(X86_64) && defined(_MSC_VER)
#include <immintrin.h>
#include <intrin.h>

static bool has_bits(uint64_t word, uint64_t bits) { return (word & bits) == bits; }

/* Test bits of the extended features, and of the registers that the system saves. */
static bool supports(uint64_t features, uint64_t registers) {
    enum { FMA = 1 << 12, OSXSAVE = 1 << 27, AVX = 1 << 28 };
    int highest[4], basic[4], extended[4];
    __cpuid(highest, 0);
    if (highest[0] < 7) return false;
    __cpuid(basic, 1);
    __cpuidex(extended, 7, 0);
    return has_bits((uint32_t)basic[2], FMA | OSXSAVE | AVX) &&
           has_bits((uint32_t)extended[1], features) && has_bits(_xgetbv(0), registers);
}

static bool has_avx2(void) { return supports(1 << 5, 0x06); }
static bool has_avx512(void) { return supports(1 << 5 | 1 << 16, 0xe6); }

#elif defined(X86_64)

static bool has_avx2(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}
static bool has_avx512(void) { return has_avx2() && __builtin_cpu_supports("avx512f"); }

#endif

int usable_routines(const Routines *found[3]) {
    int count = 0;
#ifdef X86_64
    if (has_avx512()) found[count++] = &avx512_routines;
    if (has_avx2()) found[count++] = &avx2_routines;
#endif
    found[count++] = &baseline_routines;
    return count;
}
