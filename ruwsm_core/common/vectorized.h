/* What Cython cannot say about vector instructions. vector.pxd declares it.

   A function that is marked RUWSM_VECTORIZED is compiled once for each instruction set below, and the loader picks the
   widest that the processor has. That needs GCC, x86-64 and glibc. Elsewhere the function is compiled once.
*/
#ifndef RUWSM_VECTORIZED_H
#define RUWSM_VECTORIZED_H

#include <Python.h> /* For Py_ssize_t. It also defines __GLIBC__. */

#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#if __GNUC__ >= 12
#define RUWSM_VECTORIZED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default"), flatten))
#else
#define RUWSM_VECTORIZED __attribute__((target_clones("avx512f", "avx2", "default"), flatten))
#endif
#else
#define RUWSM_VECTORIZED
#endif

/* Vectorize the very loop that follows, whose arrays do not overlap. Left alone, GCC unrolls a short loop and then
   vectorizes the one around it, which is several times slower. This needs no OpenMP library. */
#ifdef _MSC_VER
#define RUWSM_SIMD
#else
#define RUWSM_SIMD _Pragma("omp simd")
#endif

static inline void ruwsm_add_multiple(double *y, const double *x, double factor, Py_ssize_t size) {
    RUWSM_SIMD
    for (Py_ssize_t i = 0; i < size; i++) y[i] += factor * x[i];
}

static inline void ruwsm_add_products(double *y, const double *a, const double *b, Py_ssize_t size) {
    RUWSM_SIMD
    for (Py_ssize_t i = 0; i < size; i++) y[i] += a[i] * b[i];
}

static inline void ruwsm_add_squared_differences(double *y, const double *a, const double *b, Py_ssize_t size) {
    RUWSM_SIMD
    for (Py_ssize_t i = 0; i < size; i++) y[i] += (a[i] - b[i]) * (a[i] - b[i]);
}

static inline void ruwsm_add_positive_differences(double *y, const double *a, const double *b, Py_ssize_t size) {
    RUWSM_SIMD
    for (Py_ssize_t i = 0; i < size; i++) y[i] += a[i] - b[i] > 0.0 ? a[i] - b[i] : 0.0;
}

#endif
