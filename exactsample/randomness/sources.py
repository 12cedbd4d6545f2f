"""Where the bits come from, and what the `rng` argument accepts."""

import hashlib
import numbers
import os
import random
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from itertools import chain, repeat
from typing import Any, TypeAlias

import numpy as np

from exactsample import arguments
from exactsample.errors import ArgumentTypeError, ArgumentValueError
from exactsample.kernel.streams import CHUNK_BYTES, BitStream
from exactsample.randomness.chooser import KEY_BYTES, BitChooser, Chooser, Outcome
from exactsample.runtime.memory import require_memory
from exactsample.runtime.public import PICKLE_VERSION
from exactsample.text import brief

Rng: TypeAlias = (
    "Source | int | np.integer[Any] | np.random.Generator | np.random.BitGenerator | np.random.SeedSequence"
    " | np.random.RandomState | random.Random | None"
)

_AUDITING = ContextVar("auditing", default=False)


class Source:
    """A stream of bits for samplers to draw from. Passing it again continues it.

    A non-negative integer `seed` names a ChaCha8 stream that is the same on every machine and in every
    release. A NumPy `SeedSequence` names one too, and None takes one from the operating system. A NumPy
    generator or a `random.Random` supplies its own bits, and is advanced; so does another Source.

    >>> source = Source(1)
    >>> source.bits(12), source.bits_used
    (3317, 12)
    """

    _chooser: Chooser
    _key: bytes | None = None  # of a stream that can be opened again
    _is_system = False  # every bit comes from the operating system

    def __init__(self, seed: Rng = None) -> None:
        if isinstance(seed, Source):
            self._key, self._chooser, self._is_system = seed._key, seed._chooser, seed._is_system
            return
        if seed is None:
            if _AUDITING.get():
                raise ArgumentValueError(
                    "a draw under audit has no rng; pass the sampler's rng to every draw"
                )
            self._key = os.urandom(KEY_BYTES)
        elif isinstance(seed, numbers.Integral):
            self._key = key_of(arguments.integer(seed, "the seed (rng)", 0))
        elif isinstance(seed, np.random.SeedSequence):
            self._key = seed.generate_state(KEY_BYTES // 4).astype("<u4").tobytes()
        else:
            self._is_system = isinstance(seed, random.SystemRandom)
            stream = BitStream.fetching(_adapter(seed), never_repeats=self._is_system)
            self._chooser = BitChooser(stream, may_key=not self._is_system)
            return
        self._chooser = BitChooser(BitStream.keyed(self._key), may_key=True)

    @property
    def bits_used(self) -> int:
        """How many bits have been read, counting those of the streams that this source keyed."""
        chooser = self._chooser
        if not isinstance(chooser, BitChooser):
            raise ArgumentValueError("a sampler under audit cannot read bits_used: an audit reads no bits")
        return chooser.stream.bits_read + chooser.other_bits

    def bits(self, count: int) -> int:
        """The next `count` bits as an integer, the first bit highest."""
        count = arguments.integer(count, "count", 0)
        require_memory(count // 2, f"an integer of {brief(count)} bits", "ask for fewer at a time")
        return self._chooser.below(1 << count)

    def until(self, trial: Callable[[], Outcome | None]) -> Outcome:
        """Call `trial()` until it returns something other than None, and return that.

        Write a rejection loop this way and `audit` finds its exact law. A trial must draw from this source
        alone, and remember nothing of earlier trials.
        """
        if not callable(trial):
            raise ArgumentTypeError(f"trial must be a function without arguments, not {brief(trial)}")
        return self._chooser.until(trial)

    def spawn(self, k: int) -> list["Source"]:
        """k sources that are independent of this one, of each other and of those from any other call on it.

        Each has this source's next 256 bits for its seed, and can be pickled. But the operating system's bits
        give SystemSources, and under audit the children's choices are audited too.

        >>> [child.bits(8) for child in Source(1).spawn(3)]
        [189, 113, 101]
        """
        k = arguments.integer(k, "k", 0)
        require_memory(k * 2 * CHUNK_BYTES, f"a list of {brief(k)} sources", "spawn fewer at a time")
        if not isinstance(chooser := self._chooser, BitChooser):
            return [source_of(chooser) for _ in range(k)]
        if self._is_system:
            return [SystemSource() for _ in range(k)]
        return [Source(int.from_bytes(chooser.stream.take_bytes(KEY_BYTES), "little")) for _ in range(k)]

    def __repr__(self) -> str:
        state = f"{self.bits_used} bits used" if isinstance(self._chooser, BitChooser) else "under audit"
        return f"<{type(self).__name__}, {state}>"

    def __reduce__(self) -> tuple[Any, ...]:
        chooser = self._chooser
        if self._key is None or not isinstance(chooser, BitChooser):
            raise ArgumentTypeError(
                "a Source that reads another generator cannot be copied; copy the generator"
            )
        return Source, (0,), (PICKLE_VERSION, self._key, chooser.stream.bits_read, chooser.other_bits)

    def __setstate__(self, state: Any) -> None:
        _, key, position, other_bits = state
        stream = BitStream.keyed(key, start=position)
        self._key, self._chooser = key, BitChooser(stream, may_key=True, other_bits=other_bits)


class SystemSource(Source):
    """Takes every bit from the operating system, so that no seed limits the outcomes. It uses one thread."""

    _is_system = True

    def __init__(self) -> None:
        stream = BitStream.fetching(partial(os.urandom, CHUNK_BYTES), never_repeats=True)
        self._chooser = BitChooser(stream, may_key=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return SystemSource, ()


class ScriptedSource(Source):
    """Supplies the given bits, such as "0110", to every choice, the kernel's included.

    Spaces and underscores in `bits` are ignored. After them come the bits of `Source(then)`; without `then`,
    a draw that needs more raises SourceExhaustedError.

    >>> ScriptedSource("0110 1").bits(5)
    13
    """

    def __init__(self, bits: str, *, then: int | None = None) -> None:
        if not isinstance(bits, str):
            raise ArgumentTypeError(f"bits must be text such as '0110', not {brief(bits)}")
        self._script = re.sub(r"[\s_]", "", bits)
        if stray := re.search("[^01]", self._script):
            raise ArgumentValueError(f"bits must hold only 0 and 1, not {stray[0]!r}")
        self._then = None if then is None else arguments.integer(then, "then", 0)

        # Streams come in whole bytes, so the script is padded in front and the padding read at once.
        padding = -len(self._script) % 8
        data = int("0" + self._script, 2).to_bytes((len(self._script) + 7) // 8, "big")
        chunks = (data[start : start + CHUNK_BYTES] for start in range(0, len(data), CHUNK_BYTES))
        sequel: Iterable[bytes] = ()
        if self._then is not None:
            sequel = map(BitStream.keyed(key_of(self._then)).take_bytes, repeat(CHUNK_BYTES))
        stream = BitStream.fetching(partial(next, chain(list(chunks), sequel), b""))
        stream.take(padding)
        self._chooser = BitChooser(stream, may_key=False, other_bits=-padding)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(ScriptedSource, then=self._then), (self._script,), {"skip": self.bits_used}

    def __setstate__(self, state: dict[str, int]) -> None:
        self.bits(state["skip"])


def chooser_of(rng: Rng) -> Chooser:
    """The primitives behind a sampler's `rng` argument."""
    return (rng if isinstance(rng, Source) else Source(rng))._chooser


def source_of(chooser: Chooser) -> Source:
    """A source whose choices `chooser` makes."""
    source = Source.__new__(Source)
    source._chooser = chooser
    return source


@contextmanager
def fresh_entropy_refused() -> Iterator[None]:
    """Make `rng=None` an error, as it is a slip that an audit could not otherwise see."""
    token = _AUDITING.set(True)
    try:
        yield
    finally:
        _AUDITING.reset(token)


def key_of(seed: int) -> bytes:
    """A seed's little-endian bytes, or their SHA-256 digest if there are more than 32."""
    data = seed.to_bytes(max(KEY_BYTES, (seed.bit_length() + 7) // 8), "little")
    return data if len(data) == KEY_BYTES else hashlib.sha256(data).digest()


def _adapter(generator: object) -> Callable[[], bytes]:
    """Fetches a generator's bytes: few at first, as most draws need few."""
    read: Callable[[int], bytes]
    if isinstance(generator, random.Random):
        read = generator.randbytes
    elif isinstance(generator, np.random.BitGenerator):
        read = np.random.Generator(generator).bytes
    elif isinstance(generator, np.random.Generator | np.random.RandomState):
        read = generator.bytes
    else:
        raise ArgumentTypeError(
            "rng must be None, an integer seed, a Source, a random.Random, or a NumPy Generator, "
            f"BitGenerator or SeedSequence, not the {type(generator).__name__} {brief(generator)}"
        )
    lengths = chain((8, 64, 256), repeat(CHUNK_BYTES))
    return lambda: read(next(lengths))
