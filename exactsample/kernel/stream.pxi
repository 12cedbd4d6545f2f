# Streams of bits, read from the top of each byte down. Twin of the keyed kind: chacha.py.

cdef enum:
    MAX_TAKE = 56  # bits that one 8-byte load holds at any offset

cdef struct Stream:
    uint8_t buffer[BATCH_BYTES + 16]  # up to 8 bytes left over, a batch, and room for a last 8-byte load
    size_t position                   # bits of the buffer already read
    size_t filled                     # bits in the buffer, a multiple of 8
    uint64_t earlier                  # bits read before those in the buffer
    const Lanes *lanes
    uint32_t key[8]
    uint64_t nonce
    uint64_t batch                    # the next batch of ChaCha blocks
    void *fetch                       # a borrowed Python callable that replaces ChaCha, or NULL
    bint never_repeats                # whether a forked child must drop the bits that were fetched before
    unsigned long fetcher             # the thread that is calling `fetch`, or 0
    void *owner                       # the BitStream that this is part of, if any,
    Stream *older                     # and its neighbours in the list that forks.pxi keeps
    Stream *newer


cdef void open_keyed(Stream *stream, const Lanes *lanes, const char *key, uint64_t nonce) noexcept nogil:
    memset(stream, 0, sizeof(Stream))
    memcpy(stream.key, key, 32)
    stream.lanes = lanes
    stream.nonce = nonce


cdef int check_key(bytes key) except -1:
    if key is None or len(key) != 32:
        raise ValueError("a key has 32 bytes")
    return 0


cdef inline uint64_t bits_read(const Stream *stream) noexcept nogil:
    return stream.earlier + stream.position


cdef inline void drop_spent_bytes(Stream *stream) noexcept nogil:
    cdef size_t spent = stream.position // 8
    memmove(stream.buffer, stream.buffer + spent, stream.filled // 8 - spent)
    stream.earlier += 8 * spent
    stream.position -= 8 * spent
    stream.filled -= 8 * spent


cdef bytes fetch_chunk(Stream *stream):
    cdef uint64_t asked_in = generation
    cdef bytes chunk
    let_forks_pass()
    stream.fetcher = this_thread()
    try:
        chunk = (<object>stream.fetch)()
    finally:
        stream.fetcher = 0
    if stream.never_repeats and generation != asked_in:  # the call forked, so the parent may have this chunk
        return fetch_chunk(stream)
    return chunk


cdef int refill_by_fetching(Stream *stream) except -1 with gil:
    """It holds the GIL from the chunk's arrival on, so that no fork finds the buffer half changed."""
    cdef bytes chunk = fetch_chunk(stream)
    if not chunk:
        raise SourceExhaustedError("the source ran out of bits before the draw was complete")
    drop_spent_bytes(stream)
    if stream.filled // 8 + len(chunk) > BATCH_BYTES + 8:
        raise ValueError(f"a chunk has at most {BATCH_BYTES} bytes")
    memcpy(stream.buffer + stream.filled // 8, <const char *>chunk, len(chunk))
    stream.filled += 8 * len(chunk)
    return 0


cdef int refill(Stream *stream) except -1 nogil:
    """Add at least one byte to a buffer with fewer than MAX_TAKE unread bits."""
    if stream.fetch != NULL:
        return refill_by_fetching(stream)
    drop_spent_bytes(stream)
    stream.lanes.chacha(stream.key, stream.nonce, stream.batch, stream.buffer + stream.filled // 8)
    stream.batch += 1
    stream.filled += 8 * BATCH_BYTES
    return 0


cdef inline int64_t take(Stream *stream, int count) except -1 nogil:
    """The next `count` bits as an integer, 0 <= count <= MAX_TAKE."""
    cdef uint64_t word
    while stream.position + count > stream.filled:
        refill(stream)
    memcpy(&word, stream.buffer + stream.position // 8, 8)
    word = swap_bytes(word) << stream.position % 8
    stream.position += count
    return word >> 1 >> (63 - count)


cdef inline int64_t take_wide(Stream *stream, int count) except -1 nogil:
    """As `take`, for count <= 63."""
    cdef int64_t top
    if count <= MAX_TAKE:
        return take(stream, count)
    top = take(stream, count - 32)
    return top << 32 | take(stream, 32)


cdef int take_bytes(Stream *stream, uint8_t *out, size_t count) except -1 nogil:
    """The next 8 `count` bits."""
    cdef size_t done = 0, step
    while done < count:
        step = min(count - done, (stream.filled - stream.position) // 8)
        if stream.position % 8:
            step = min(count - done, <size_t>(MAX_TAKE // 8))
            store_big_endian(out + done, take(stream, 8 * step), step)
        elif step:
            memcpy(out + done, stream.buffer + stream.position // 8, step)
            stream.position += 8 * step
        elif stream.fetch == NULL and count - done >= BATCH_BYTES:
            step = BATCH_BYTES  # the buffer is empty: a whole batch goes straight to its place
            stream.lanes.chacha(stream.key, stream.nonce, stream.batch, out + done)
            stream.batch += 1
            stream.earlier += 8 * BATCH_BYTES
        else:
            refill(stream)
        done += step
    return 0


cdef inline void store_big_endian(uint8_t *out, uint64_t value, size_t length) noexcept nogil:
    value = swap_bytes(value << (64 - 8 * length))
    memcpy(out, &value, length)


@cython.final
@cython.no_gc_clear
cdef class BitStream:
    """A stream of bits that Python and the kernel read in turn. A lock lets threads share it."""

    cdef Stream stream
    cdef object fetch
    cdef object lock

    def __init__(self):
        raise TypeError("use BitStream.keyed or BitStream.fetching")

    def __dealloc__(self):
        delist(&self.stream)

    @staticmethod
    def keyed(bytes key, uint64_t nonce=0, uint64_t start=0, str width=None):
        """The interleaved ChaCha8 stream of a key and a nonce, from bit `start`."""
        cdef BitStream self = BitStream.__new__(BitStream)
        check_key(key)
        self.lock = RLock()
        open_keyed(&self.stream, lanes_named(width), key, nonce)
        self.stream.batch = start // (8 * BATCH_BYTES)
        self.stream.earlier = start - start % (8 * BATCH_BYTES)
        if start > self.stream.earlier:
            refill(&self.stream)
            self.stream.position = start - self.stream.earlier
        enlist(&self.stream, <void *>self)
        return self

    @staticmethod
    def fetching(fetch, bint never_repeats=False):
        """The bits of the chunks that `fetch()` returns: at most CHUNK_BYTES each, and empty at the end.

        With `never_repeats`, a forked child reads none of the bits that its parent fetched.
        """
        cdef BitStream self = BitStream.__new__(BitStream)
        self.lock = RLock()
        self.fetch = fetch
        self.stream.fetch = <void *>fetch
        self.stream.never_repeats = never_repeats
        enlist(&self.stream, <void *>self)
        return self

    @property
    def bits_read(self):
        return bits_read(&self.stream)

    def take(self, Py_ssize_t count):
        """The next `count` bits as an integer, the first bit highest."""
        cdef int64_t top
        if count < 0:
            raise ValueError("count must not be negative")
        with self.lock:
            if count <= MAX_TAKE:
                return take(&self.stream, count)
            top = take(&self.stream, count % 8)
            return int(top) << <object>(count - count % 8) | int.from_bytes(self.take_bytes(count // 8), "big")

    def take_bytes(self, size_t count):
        """The next 8 `count` bits."""
        cdef bytes out = PyBytes_FromStringAndSize(NULL, count)
        with self.lock:
            take_bytes(&self.stream, <uint8_t *><char *>out, count)
        return out
