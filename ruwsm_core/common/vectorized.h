/* Choose vector instructions at run time.

   A function that is marked RUWSM_VECTORIZED is compiled once for each instruction set below, and the loader picks the
   widest that the processor has. That needs GCC, x86-64 and glibc. Elsewhere the function is compiled once.
*/
#ifndef RUWSM_VECTORIZED_H
#define RUWSM_VECTORIZED_H

#include <stdlib.h> /* Defines __GLIBC__. */

#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#define RUWSM_VECTORIZED __attribute__((target_clones("avx512f", "avx2", "default"), flatten))
#else
#define RUWSM_VECTORIZED
#endif

#endif
