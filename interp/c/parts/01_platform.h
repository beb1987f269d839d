
#if defined(YUKAWA_IMPLEMENTATION) && !defined(YKW_IMPLEMENTED)
#define YKW_IMPLEMENTED
/* Names that begin with ykw are private. Only the Python package's _core.c uses them too. Each section below is
 * one file of interp/c/parts, and may use any section before it. */

#include <errno.h>
#include <fenv.h>
#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if !defined(YUKAWA_NO_MMAP) && (defined(__unix__) || defined(__APPLE__))
#define YKW_MMAP
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#ifdef MADV_HUGEPAGE
#define YKW_MADV_HUGEPAGE MADV_HUGEPAGE
#elif defined(__linux__) /* -std=c99 hides the constant and the function; C++ never does */
#define YKW_MADV_HUGEPAGE 14
int madvise(void *, size_t, int);
#endif
#endif

/* Leave the vector code out for compilers that define __GNUC__ but lack the target attribute, and on Windows,
 * where GCC does not align the stack for AVX. */
#if !defined(YUKAWA_NO_SIMD) && defined(__x86_64__) && (defined(__clang__) || __GNUC__ >= 7) && \
    !defined(__INTEL_COMPILER) && !defined(__NVCOMPILER) && !defined(__PGI) && !defined(_WIN32)
#define YKW_AVX2 __attribute__((target("avx2,fma")))
#ifndef YUKAWA_NO_AVX512
#define YKW_AVX512 __attribute__((target("avx2,fma,avx512f,avx512dq")))
#endif
#include <cpuid.h>
#include <immintrin.h>
#endif

/* A YKW_INLINE function is always inlined, so each call is specialized for its constant arguments, and results
 * that the caller does not read are never computed. */
#ifdef __GNUC__
#define YKW_INLINE static inline __attribute__((always_inline))
#define YKW_COLD static __attribute__((cold, noinline))
#define YKW_PREFETCH(address) __builtin_prefetch(address)
#define YKW_BRANCH() __asm__ volatile("") /* keeps the if around it from becoming a conditional move */
#else
#define YKW_INLINE static inline
#define YKW_COLD static
#define YKW_PREFETCH(address) (void)(address)
#define YKW_BRANCH() (void)0
#endif

/* Sets to = from if a > b, with no branch, which a processor could not predict where phases mix. */
#if defined(__GNUC__) && defined(__x86_64__) && !defined(__NVCOMPILER) && !defined(__PGI)
#define YKW_SET_IF_GREATER(to, from, a, b) \
    __asm__("cmp{l %3, %2| %2, %3}\n\tcmovg{l %1, %0| %0, %1}" : "+r"(to) : "r"(from), "r"(a), "r"(b) : "cc")
#else
#define YKW_SET_IF_GREATER(to, from, a, b) ((to) = (a) > (b) ? (from) : (to))
#endif

/* A compiler may assume that floating-point operations never trap. It then computes both sides of
 * a branch, above all in a loop that it vectorizes, and so raises exceptions on the very numbers
 * that the branch was there to exclude. YKW_BARRIER(v) tells it that v changes here, in a step that
 * it may not move, so no arithmetic on v can happen before this line or unless it is reached.
 *
 * The rule is: test an argument by its bits, as an integer, then pass it through the barrier,
 * and only then compute with it. On x86-64 and ARM64 the barrier is no instruction at all. */
#if defined(__GNUC__) && defined(__x86_64__) && !defined(__NVCOMPILER) && !defined(__PGI)
#define YKW_BARRIER(v) __asm__ volatile("" : "+x"(v))
#elif defined(__GNUC__) && defined(__aarch64__) && !defined(__NVCOMPILER) && !defined(__PGI)
#define YKW_BARRIER(v) __asm__ volatile("" : "+w"(v))
#else
#define YKW_BARRIER(v)                  \
    do {                                \
        volatile double ykw_copy = (v); \
        (v) = ykw_copy;                 \
    } while (0)
#endif

#ifdef __cplusplus
extern "C" {
#endif
