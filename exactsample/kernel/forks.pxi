# Keeps every stream usable in a forked child, where only the thread that forked lives on.
#
# A fork takes no stream's lock: its holder may be in a callback that waits for the thread that forks.
# The child mends the streams that lost threads held instead. It could not mend another library's
# generator, which has a lock and a state of its own, so a fork lets fetches end and holds new ones back.
# Both waits are bounded, as a fetch too may be waiting for the thread that forks.
#
# The GIL guards all the variables of this file.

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
