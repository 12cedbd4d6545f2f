/* 128-bit vectors and plain words: what every 64-bit processor has. */
#include <string.h>

#include "lanes.h"

#define NAME "portable"
#define TARGET
typedef uint32_t Vector __attribute__((vector_size(16)));

static inline Vector rotate(Vector v, int bits) { return v << bits | v >> (32 - bits); }

static inline uint64_t bytes_below(const uint8_t *bytes, unsigned bound)
{
    const uint64_t ones = 0x0101010101010101, tops = 0x80 * ones;
    uint64_t mask = 0;
    for (int part = 0; part < 8; part++) {
        uint64_t eight;
        memcpy(&eight, bytes + 8 * part, 8);
        /* With its top bit set a byte lends nothing to its neighbour, and keeps that bit exactly
           when its other seven reach the bound. The product gathers the top bits into one byte. */
        const uint64_t below = ~(((eight | tops) - bound * ones) | eight) & tops;
        mask |= (below * 0x0002040810204081) >> 56 << 8 * part;
    }
    return mask;
}

#include "loops.h"

const Lanes *lanes_portable(void) { return &lanes; }
