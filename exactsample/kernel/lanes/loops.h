/* The loops of lanes.h, written once for every width. The including file defines

     NAME, TARGET          the width's name and its function attribute
     Vector                a vector of 32-bit words
     rotate(v, bits)       each word rotated left
     bytes_below(p, bound) bit b says whether p[b] < bound, for 64 bytes and bound <= 128

   and, if it defines OWN_UNPACK_WORD, a faster unpack_word. */
#include <string.h>

#define QUARTER_ROUND(a, b, c, d)                    \
    x[a] += x[b], x[d] = rotate(x[d] ^ x[a], 16),    \
    x[c] += x[d], x[b] = rotate(x[b] ^ x[c], 12),    \
    x[a] += x[b], x[d] = rotate(x[d] ^ x[a], 8),     \
    x[c] += x[d], x[b] = rotate(x[b] ^ x[c], 7)

static TARGET void chacha(const uint32_t key[8], uint64_t nonce, uint64_t batch, uint8_t *out)
{
    static const uint32_t block_numbers[BATCH_BLOCKS] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    const uint64_t counter = batch * BATCH_BLOCKS;
    const uint32_t input[16] = {
        0x61707865, 0x3320646e, 0x79622d32, 0x6b206574, /* "expand 32-byte k" */
        key[0], key[1], key[2], key[3], key[4], key[5], key[6], key[7],
        (uint32_t)counter, (uint32_t)(counter >> 32), (uint32_t)nonce, (uint32_t)(nonce >> 32),
    };

    for (size_t first = 0; first < BATCH_BLOCKS; first += sizeof(Vector) / 4) {
        Vector x[16], blocks;
        memcpy(&blocks, block_numbers + first, sizeof blocks);
        for (int w = 0; w < 16; w++)
            x[w] = (Vector){0} + input[w];
        x[12] += blocks; /* no carry: the counter is a multiple of 16 */
        for (int round = 0; round < 8; round += 2) {
            QUARTER_ROUND(0, 4, 8, 12), QUARTER_ROUND(1, 5, 9, 13);
            QUARTER_ROUND(2, 6, 10, 14), QUARTER_ROUND(3, 7, 11, 15);
            QUARTER_ROUND(0, 5, 10, 15), QUARTER_ROUND(1, 6, 11, 12);
            QUARTER_ROUND(2, 7, 8, 13), QUARTER_ROUND(3, 4, 9, 14);
        }
        x[12] += blocks;
        for (int w = 0; w < 16; w++) {
            const Vector result = x[w] + input[w];
            memcpy(out + 4 * (BATCH_BLOCKS * w + first), &result, sizeof result);
        }
    }
}

static TARGET uint64_t classify(const uint8_t *bytes, size_t words, unsigned low, unsigned high,
                                uint64_t *heads, uint64_t *unsure)
{
    uint64_t unsure_words = 0;
    for (size_t w = words; w-- > 0;) {
        const uint64_t below = bytes_below(bytes + 64 * w, low);
        const uint64_t between = bytes_below(bytes + 64 * w, high + 1) ^ below;
        heads[w] = below;
        unsure[w] = between;
        unsure_words = 2 * unsure_words + (between != 0);
    }
    return unsure_words;
}

static TARGET uint64_t count(const uint64_t *row)
{
    uint64_t total = 0;
    for (int w = 0; w < ROW_WORDS; w++)
        total += __builtin_popcountll(row[w]);
    return total;
}

static TARGET uint64_t sum_positions(const uint64_t *row)
{
    /* Mask j selects the positions whose binary digit j is 1. */
    static const uint64_t masks[6] = {0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0,
                                      0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000};
    uint64_t total = 0;
    for (uint64_t w = 0; w < ROW_WORDS; w++) {
        total += 64 * w * __builtin_popcountll(row[w]);
        for (int j = 0; j < 6; j++)
            total += (uint64_t)__builtin_popcountll(row[w] & masks[j]) << j;
    }
    return total;
}

#ifndef OWN_UNPACK_WORD
/* Byte b of the result is bit b of the argument's low byte. */
static inline TARGET uint64_t spread(uint64_t bits)
{
    const uint64_t ones = 0x0101010101010101;
    return ((((bits & 0xff) * ones & 0x8040201008040201) + 0x7f * ones) >> 7) & ones;
}

static inline TARGET void unpack_word(uint64_t present, const uint64_t *const *planes, const int *shifts,
                                      int plane_count, int w, int64_t start, int64_t *sizes, int64_t *values)
{
    uint64_t bytes[8] = {0};
    for (int l = 0; l < plane_count; l++)
        for (int part = 0; part < 8; part++)
            bytes[part] |= spread(planes[l][w] >> 8 * part) << shifts[l];
    for (; present; present &= present - 1) {
        const int b = __builtin_ctzll(present);
        *sizes++ = start + b;
        *values++ = ((const uint8_t *)bytes)[b];
    }
}
#endif

static TARGET size_t unpack(const uint64_t *present, const uint64_t *const *planes, const int *shifts,
                            int plane_count, int64_t start, int64_t *sizes, int64_t *values, uint16_t *before)
{
    size_t done = 0;
    for (int w = 0; w < ROW_WORDS; w++) {
        before[w] = (uint16_t)done;
        if (present[w])
            unpack_word(present[w], planes, shifts, plane_count, w, start + 64 * w, sizes + done, values + done);
        done += __builtin_popcountll(present[w]);
    }
    return done;
}

static const Lanes lanes = {NAME, chacha, classify, count, sum_positions, unpack};
