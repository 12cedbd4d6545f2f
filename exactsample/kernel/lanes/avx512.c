/* 512-bit vectors on x86-64, with the byte compression of Ice Lake and Zen 4. */
#include "lanes.h"

#ifdef __x86_64__
#include <immintrin.h>

#define NAME "avx512"
#define TARGET __attribute__((target("avx512f,avx512bw,avx512dq,avx512vbmi2,avx512vpopcntdq,popcnt")))
typedef uint32_t Vector __attribute__((vector_size(64)));

static inline TARGET Vector rotate(Vector v, int bits) { return v << bits | v >> (32 - bits); }

static inline TARGET uint64_t bytes_below(const uint8_t *bytes, unsigned bound)
{
    return _mm512_cmplt_epu8_mask(_mm512_loadu_si512(bytes), _mm512_set1_epi8((char)bound));
}

static inline TARGET __m512i widen_first_eight(__m512i bytes)
{
    return _mm512_cvtepu8_epi64(_mm512_castsi512_si128(bytes));
}

#define OWN_UNPACK_WORD
static inline TARGET void unpack_word(uint64_t present, const uint64_t *const *planes, const int *shifts,
                                      int plane_count, int w, int64_t start, int64_t *sizes, int64_t *values)
{
    __m512i bytes = _mm512_setzero_si512();
    for (int l = 0; l < plane_count; l++)
        bytes = _mm512_mask_add_epi8(bytes, planes[l][w], bytes, _mm512_set1_epi8((char)(1 << shifts[l])));
    bytes = _mm512_maskz_compress_epi8(present, bytes);
    __m512i positions = _mm512_maskz_compress_epi8(
        present, _mm512_set_epi64(0x3f3e3d3c3b3a3938, 0x3736353433323130, 0x2f2e2d2c2b2a2928, 0x2726252423222120,
                                  0x1f1e1d1c1b1a1918, 0x1716151413121110, 0x0f0e0d0c0b0a0908, 0x0706050403020100));

    /* One bit for each entry left to store; masked stores write nothing past the last. */
    for (uint64_t left = ~0ull >> (64 - __builtin_popcountll(present)); left; left >>= 8) {
        _mm512_mask_storeu_epi64(sizes, (__mmask8)left, widen_first_eight(positions) + start);
        _mm512_mask_storeu_epi64(values, (__mmask8)left, widen_first_eight(bytes));
        positions = _mm512_alignr_epi64(positions, positions, 1);
        bytes = _mm512_alignr_epi64(bytes, bytes, 1);
        sizes += 8, values += 8;
    }
}

#include "loops.h"

const Lanes *lanes_avx512(void)
{
    const int supported = __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
                          __builtin_cpu_supports("avx512vbmi2") && __builtin_cpu_supports("avx512vpopcntdq");
    return supported ? &lanes : NULL;
}
#else
const Lanes *lanes_avx512(void) { return NULL; }
#endif
