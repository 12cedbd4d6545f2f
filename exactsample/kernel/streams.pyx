"""Streams of bits, read from the top of each byte down. Twin of the keyed kind: kernel/chacha.py."""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.string cimport memmove, memset
from exactsample.kernel.lanes cimport lanes_avx2, lanes_avx512, lanes_portable

from os import register_at_fork
from threading import RLock, get_ident
from time import monotonic_ns, sleep

from exactsample.errors import SourceExhaustedError

cdef extern from "pythread.h":
    unsigned long this_thread "PyThread_get_thread_ident" ()

CHUNK_BYTES = BATCH_BYTES

cdef const Lanes *ALL_LANES[3]
ALL_LANES[:] = [lanes_avx512(), lanes_avx2(), lanes_portable()]


def vector_widths():
    """The names of the vector widths that this processor runs, fastest first."""
    return [ALL_LANES[k].name.decode() for k in range(3) if ALL_LANES[k] != NULL]


cdef const Lanes *lanes_named(str width) except NULL:
    """The loops for a width, or the fastest for None."""
    for k in range(3):
        if ALL_LANES[k] != NULL and (width is None or width == ALL_LANES[k].name.decode()):
            return ALL_LANES[k]
    raise ValueError(f"this processor has no vector width {width!r}")


cdef void open_keyed(Stream *stream, const Lanes *lanes, const char *key, uint64_t nonce) noexcept nogil:
    memset(stream, 0, sizeof(Stream))
    memcpy(stream.key, key, 32)
    stream.lanes = lanes
    stream.nonce = nonce


cdef int check_key(bytes key) except -1:
    if key is None or len(key) != 32:
        raise ValueError("a key has 32 bytes")
    return 0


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


# The rest keeps every stream usable in a forked child, where only the thread that forked lives on.
#
# A fork takes no stream's lock: its holder may be in a callback that waits for the thread that forks.
# The child mends the streams that lost threads held instead. It could not mend another library's
# generator, which has a lock and a state of its own, so a fork lets fetches end and holds new ones back.
# Both waits are bounded, as a fetch too may be waiting for the thread that forks.
#
# The GIL guards all the variables below.

cdef uint64_t FETCH_PATIENCE = 10**9  # nanoseconds; a fetch takes some microseconds
cdef object POLL_SECONDS = 0.0001

cdef Stream *newest_stream = NULL  # of a list of those that belong to a BitStream
cdef dict forking_since = {}       # by thread
cdef uint64_t generation = 0       # forks that led to this process


cdef void enlist(Stream *stream, void *owner) noexcept:
    global newest_stream
    stream.owner, stream.older, stream.newer = owner, newest_stream, NULL
    if newest_stream != NULL:
        newest_stream.newer = stream
    newest_stream = stream


cdef void delist(Stream *stream) noexcept:
    global newest_stream
    if stream.older != NULL:
        stream.older.newer = stream.newer
    if stream.newer != NULL:
        stream.newer.older = stream.older
    elif newest_stream == stream:
        newest_stream = stream.older


cdef int let_forks_pass() except -1:
    while forking_since and get_ident() not in forking_since:
        if monotonic_ns() > max(forking_since.values()) + 2 * FETCH_PATIENCE:
            break
        sleep(POLL_SECONDS)
    return 0


cdef bint another_thread_fetches() noexcept:
    cdef Stream *stream = newest_stream
    while stream != NULL and stream.fetcher in (0, this_thread()):
        stream = stream.older
    return stream != NULL


def _before_fork():
    forking_since[get_ident()] = start = monotonic_ns()
    while another_thread_fetches() and monotonic_ns() < start + FETCH_PATIENCE:
        sleep(POLL_SECONDS)


def _after_fork_in_parent():
    forking_since.pop(get_ident(), None)


def _after_fork_in_child():
    global generation
    cdef Stream *stream = newest_stream
    cdef BitStream bits
    generation += 1
    forking_since.clear()
    while stream != NULL:
        bits = <BitStream>stream.owner  # this reference keeps it in the list, should the collector run
        if bits.lock.acquire(False):  # free, or held by this thread, which forked from a callback
            bits.lock.release()
        else:
            bits.lock = RLock()
            abandon_draw(stream)
        if stream.never_repeats:  # the parent has the unread bits too
            drop_unread_bits(stream)
        stream = stream.older


cdef void drop_unread_bits(Stream *stream) noexcept:
    stream.earlier += stream.position
    stream.position = stream.filled = 0


cdef void abandon_draw(Stream *stream) noexcept:
    """Make a stream whole after a draw that stopped at any instruction. No bit will be read twice."""
    if stream.fetch == NULL:
        # A refill may be half done. But `batch` changes by one store, and only earlier bits were given out.
        stream.earlier = 8 * BATCH_BYTES * stream.batch
        stream.position = stream.filled = 0
    elif stream.fetcher:  # a chunk may be lost, and the few bits before it must not be joined to those after
        drop_unread_bits(stream)
        stream.fetcher = 0
    # Otherwise nothing is amiss: without the GIL, a draw from a fetching stream changes `position` alone.


register_at_fork(before=_before_fork, after_in_parent=_after_fork_in_parent, after_in_child=_after_fork_in_child)
