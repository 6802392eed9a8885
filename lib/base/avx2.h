/* For functions that are called only at SIMD_AVX2. */
#ifndef SUFDB_BASE_AVX2_H
#define SUFDB_BASE_AVX2_H

#if defined(__x86_64__)
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2")))

AVX2 static inline __m256i avx2_load(const void *at)
{
    return _mm256_loadu_si256((const __m256i_u *)at);
}
#endif

#endif
