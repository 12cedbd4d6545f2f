/* 256-bit vectors on x86-64. */
#include "lanes.h"

#ifdef __x86_64__
#include <immintrin.h>

#define NAME "avx2"
#define TARGET __attribute__((target("avx2,bmi,popcnt")))
typedef uint32_t Vector __attribute__((vector_size(32)));

static inline TARGET Vector rotate(Vector v, int bits)
{
    if (bits % 8)
        return v << bits | v >> (32 - bits);
    /* Whole bytes move in one shuffle, whose pattern is the identity rotated. */
    const Vector identity = {0x03020100, 0x07060504, 0x0b0a0908, 0x0f0e0d0c,
                             0x03020100, 0x07060504, 0x0b0a0908, 0x0f0e0d0c};
    return (Vector)_mm256_shuffle_epi8((__m256i)v, (__m256i)(identity << bits | identity >> (32 - bits)));
}

static inline TARGET uint64_t bytes_below(const uint8_t *bytes, unsigned bound)
{
    /* Adding 128 - bound with saturation leaves the top bit clear exactly when byte < bound. */
    const __m256i lift = _mm256_set1_epi8((char)(128 - bound));
    const uint32_t low = _mm256_movemask_epi8(_mm256_adds_epu8(_mm256_loadu_si256((const void *)bytes), lift));
    const uint32_t high =
        _mm256_movemask_epi8(_mm256_adds_epu8(_mm256_loadu_si256((const void *)(bytes + 32)), lift));
    return ~((uint64_t)high << 32 | low);
}

#include "loops.h"

const Lanes *lanes_avx2(void)
{
    const int supported =
        __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("popcnt");
    return supported ? &lanes : NULL;
}
#else
const Lanes *lanes_avx2(void) { return NULL; }
#endif
