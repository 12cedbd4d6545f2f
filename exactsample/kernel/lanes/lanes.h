/* The loops that gain from vector instructions. Each vector width provides one table of them, and
   all tables compute the same functions. */
#ifndef EXACTSAMPLE_LANES_H
#define EXACTSAMPLE_LANES_H

#include <stddef.h>
#include <stdint.h>

#if !defined(__SIZEOF_INT128__) || __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "exactsample needs GCC or Clang on a 64-bit little-endian machine"
#endif

enum {
    BATCH_BLOCKS = 16,              /* ChaCha blocks made at once */
    BATCH_BYTES = 64 * BATCH_BLOCKS,
    ROW_WORDS = 64,                 /* a row is the unit of work on bitmaps */
    ROW_BITS = 64 * ROW_WORDS,
    MAX_PLANES = 8,                 /* bitmaps that `unpack` can combine into one byte */
};

typedef struct {
    const char *name;

    /* ChaCha8 blocks 16 batch .. 16 batch + 15, interleaved: word w of block b goes to word
       16 w + b of `out`. Interleaving spares every width a transposition. */
    void (*chacha)(const uint32_t key[8], uint64_t nonce, uint64_t batch, uint8_t *out);

    /* Sorts 64 `words` bytes, words <= ROW_WORDS, into bitmaps: `heads` for a byte below `low`,
       `unsure` for one in low..high. Needs low <= high <= 127. Bit w of the result says whether
       unsure[w] is non-zero. */
    uint64_t (*classify)(const uint8_t *bytes, size_t words, unsigned low, unsigned high,
                         uint64_t *heads, uint64_t *unsure);

    /* The number of bits set in a row, and the sum of their positions in it. */
    uint64_t (*count)(const uint64_t *row);
    uint64_t (*sum_positions)(const uint64_t *row);

    /* For each bit b set in the row `present`, in ascending order, appends start + b to `sizes` and
       the sum of (bit b of planes[l]) << shifts[l] to `values`; the shifts differ and are below
       MAX_PLANES. Sets before[w] to the number of entries that precede word w, and returns the
       number of entries. */
    size_t (*unpack)(const uint64_t *present, const uint64_t *const *planes, const int *shifts,
                     int plane_count, int64_t start, int64_t *sizes, int64_t *values, uint16_t *before);
} Lanes;

/* Each returns NULL if this processor lacks the instructions. */
const Lanes *lanes_avx512(void);
const Lanes *lanes_avx2(void);
const Lanes *lanes_portable(void);

#endif
