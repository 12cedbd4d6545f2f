"""The records of paths and Fibonacci words, with their public counts and their forms in files."""

from functools import partial

import gmpy2
import numpy as np

from exactsample import arguments
from exactsample.methods.plans import left_factor_plan, schroeder_plan
from exactsample.methods.selection import METHODS, OTHER_ROUTES
from exactsample.methods.totals import require_count_bits, total_weight
from exactsample.paths.path import Path
from exactsample.paths.samplers import dyck_path, motzkin_path, schroeder_path
from exactsample.paths.words import fibonacci_word
from exactsample.records.command_line import N, whole
from exactsample.records.family import Family, at_sizes
from exactsample.records.rebuilding import DamagedError, Fields, of_length, only
from exactsample.records.sample_kind import SampleKind
from exactsample.text import brief


def count_motzkin_paths(n: int, *, height: int = 0) -> int:
    """The Motzkin paths of n steps that end at a height, which is 0 if that is above n.

    >>> [count.motzkin_path(4, height=height) for height in range(6)]
    [9, 12, 9, 4, 1, 0]
    """
    n, height = arguments.integer(n, "n", 0), arguments.integer(height, "height", 0)
    if height > n:
        return 0
    require_count_bits((n - height) * n.bit_length())
    return total_weight(left_factor_plan(n, height), gmpy2.comb(n, min(height, n - height)))


def count_dyck_paths(n: int) -> int:
    """The Dyck paths of semilength n: the Catalan number.

    >>> [count.dyck_path(n) for n in range(8)]
    [1, 1, 2, 5, 14, 42, 132, 429]
    """
    n = arguments.integer(n, "n", 0)
    require_count_bits(2 * n)
    return int(gmpy2.comb(2 * n, n) // (n + 1))


def count_schroeder_paths(n: int) -> int:
    """The Schroeder paths of semilength n: the large Schroeder number.

    >>> [count.schroeder_path(n) for n in range(8)]
    [1, 2, 6, 22, 90, 394, 1806, 8558]
    """
    return total_weight(schroeder_plan(arguments.integer(n, "n", 0)))


def count_fibonacci_words(n: int) -> int:
    """The words of weight n: the Fibonacci number F(n + 1).

    >>> [count.fibonacci_word(n) for n in range(8)]
    [1, 1, 2, 3, 5, 8, 13, 21]
    """
    n = arguments.integer(n, "n", 0)
    require_count_bits(n)
    return int(gmpy2.fib(n + 1))


def _path_summary(path: Path) -> dict[str, int]:
    sloping = int(np.count_nonzero(path.steps))
    downs = (sloping - path.height) // 2
    return {"steps": len(path), "up": sloping - downs, "flat": len(path) - sloping, "down": downs}


def _path(fields: Fields) -> Path:
    steps = fields["steps"]
    is_packed = isinstance(steps, np.ndarray) and steps.dtype == np.int8 and steps.ndim == 1
    is_ready = is_packed or isinstance(steps, str)
    return Path(steps if is_ready else fields.integers("steps"), fields.integer("flat_width"))


def _word(text: str) -> str:
    if strays := text.strip("ab"):
        raise DamagedError(f"a word must have only the letters a and b, not {brief(strays)}")
    return text


PATH = SampleKind(
    "path",
    Path,
    text=lambda path: [str(path)],
    fields=lambda path: {"flat_width": path.flat_width, "steps": str(path)},
    from_fields=_path,
    columns="flat_width,length,steps",
    rows=lambda path, prefix: [f"{prefix}{path.flat_width},{len(path)},", str(path), "\n"],
    from_columns=lambda width, length, steps: Path(of_length(only(length), only(steps)), only(width)),
    text_columns=("steps",),
    least_bytes=200,
    summary=_path_summary,
    arrays=lambda path: {"flat_width": path.flat_width, "steps": path.steps},
    order=repr,
)
WORD = SampleKind(
    "word",
    str,
    text=lambda word: [word],
    fields=lambda word: {"word": word},
    from_fields=lambda fields: _word(fields.text("word")),
    columns="length,word",
    rows=lambda word, prefix: [f"{prefix}{len(word)},", word, "\n"],
    from_columns=lambda length, text: _word(of_length(only(length), only(text))),
    text_columns=("word",),
    holds=lambda text: not text.strip("ab"),
    least_bytes=8,
    summary=lambda word: {"length": len(word), "a": word.count("a"), "b": word.count("b")},
)

_family = partial(Family, kind=PATH, methods=METHODS, other_routes=OTHER_ROUTES)

MOTZKIN_PATHS = _family(
    motzkin_path,
    "a uniform Motzkin path of N steps",
    [*at_sizes(0, 1, 2, 5), *at_sizes(5, height=2)],
    (N, whole("height", help="The final height. By default 0.")),
    count=count_motzkin_paths,
    plural="the Motzkin paths of N steps",
)
DYCK_PATHS = _family(
    dyck_path,
    "a uniform Dyck path of semilength N",
    at_sizes(0, 1, 2, 4),
    count=count_dyck_paths,
    plural="the Dyck paths of semilength N",
    other_routes="Every --method takes this same route.",
    methods_differ=False,
)
SCHROEDER_PATHS = _family(
    schroeder_path,
    "a uniform Schroeder path of semilength N",
    at_sizes(0, 1, 2, 3),
    count=count_schroeder_paths,
    plural="the Schroeder paths of semilength N",
)
FIBONACCI_WORDS = _family(
    fibonacci_word,
    "a uniform word of weight N, where a weighs 1 and b weighs 2",
    at_sizes(0, 1, 2, 7),
    kind=WORD,
    count=count_fibonacci_words,
    plural="the words of weight N, where a weighs 1 and b weighs 2",
)
