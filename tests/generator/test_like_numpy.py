"""The same calls go to NumPy's Generator and to ours, and only the values may differ."""

import copy
import inspect
import pickle
import random
from collections import deque
from pathlib import Path

import numpy as np
import pytest

import exactsample as xs

SIZES = [None, None, None, 0, 1, 3, np.int8(2), (), (2,), [2, 3], (3, 1), (0, 3), -1, "3"]
COUNTS = [0, 1, 7, True, np.uint8(4), np.array(5), [3], [1, 0, 9], np.array([[2], [6]]), -1, [1, -1, 1], None]
COUNTS += [np.array([True, False, True]), range(1, 4), np.array([], int)]
CHANCES = [0, 1, 0.3, np.float32(0.5), np.array(0.2), [0.5], (0.1, 1, 0.9), np.full((2, 1), 0.5), [], True]
CHANCES += [-0.1, 1.5, np.nan, [0.5, np.inf], 1j]
ENDS = [0, 1, 2, 5, -3, 127, 128, 256, True, np.int8(127), np.array(3), 2**63 - 1, 2**63, -(2**63), 2**64]
ENDS += [[1, 2, 3], np.array([[9], [100]], np.uint8), np.array([2**63 - 1]), np.array([2**64 - 1], np.uint64)]
TYPES = [np.int64, int, bool, np.bool_, "uint8", np.int8, np.dtype("i2"), "u4", np.uint64, float, ">i4"]
GRID = np.arange(12).reshape(3, 4)
ITEMS = [0, 3, np.int16(3), -2, [], ["a", "b", "c"], [None, {}, 2], (1.5, 2.5, 3.5), range(3), GRID, GRID.T]
ITEMS += [np.empty((3, 0)), 2.5, "abc", np.zeros(3, "i2,f4"), np.ma.array([1, 2, 3], mask=[0, 1, 0])]
VECTORS = [
    [0.2, 0.3, 0.5],
    [0, 1, 0],
    np.full(3, 1 / 3, np.float32),
    [0.25] * 4,
    [0.1] * 3,
    [0.6] * 3,
    [1],
    [],
]
VECTORS += [[0.5, 0.5 + 1e-13, 0], [0.5, 0.5 + 1e-9, 0], [0.5, 0.5 + 1e-7, 0], [1.5, -0.5, 0], [np.nan, 0, 1]]
VECTORS += [np.full((3, 2), 0.5), [[[0.5, 0.5]], [[1, 0]]], np.empty((0, 2))]
AXES, FLAGS = [0, 0, 0, 1, -1, 2], [True, False]
ARGUMENTS = {
    "integers": {"low": ENDS, "high": [None] * 8 + ENDS, "size": SIZES, "dtype": TYPES, "endpoint": FLAGS},
    "choice": {
        "a": ITEMS,
        "size": SIZES[:-1],
        "replace": FLAGS,
        "p": [None] * 12 + VECTORS,
        "axis": AXES,
        "shuffle": FLAGS,
    },
    "permutation": {"x": ITEMS, "axis": AXES},
    "shuffle": {"x": [*ITEMS, deque("abc"), bytearray(3), np.array(3)], "axis": AXES},
    "permuted": {"x": ITEMS, "axis": [None, *AXES], "out": [None, None, None, np.zeros((3, 4)), [0] * 3]},
    "bytes": {"length": [0, 1, 5, np.int8(9), "1"]},
    "binomial": {"n": COUNTS, "p": CHANCES, "size": SIZES},
    "poisson": {"lam": COUNTS[:-4] + CHANCES, "size": SIZES},
    "geometric": {"p": CHANCES, "size": SIZES},
    "negative_binomial": {"n": [*COUNTS[:-4], 0.5, [2.5, 0.1, 1]], "p": CHANCES, "size": SIZES},
    "hypergeometric": {"ngood": COUNTS, "nbad": COUNTS, "nsample": COUNTS, "size": SIZES},
    "multinomial": {"n": COUNTS, "pvals": [*VECTORS, 1], "size": SIZES},
    "multivariate_hypergeometric": {
        "colors": [[3, 0, 5], np.array([9], np.uint8), (1, 1), [], [1, -1], [1.5, 2], [[1, 2]], 3],
        "nsample": [0, 1, 2, np.int8(7), True, 100, -1, 1.5],
        "size": SIZES,
        "method": ["marginals", "count", "count", "other", None],
    },
    "spawn": {"n_children": [0, 2, np.int8(1), "1"]},
}
ERRORS = (IndexError, ValueError, TypeError, NotImplementedError)  # an AxisError is the first two


def form(generator, method, given):
    """All about the result but its values, or else the class of the error."""
    try:
        result = getattr(generator, method)(**copy.deepcopy(given))
    except ERRORS as error:
        return next(each for each in ERRORS if isinstance(error, each))
    if isinstance(result, np.ndarray):
        return type(result), result.shape, result.dtype
    if isinstance(result, list | bytes):
        return type(result), len(result)
    return ("any item" if np.asarray(given.get("a", 0)).dtype == object else type(result),)


def drops_bounds(given, result):
    """NumPy's `integers` lets pass some bounds that do not broadcast to `size`, and leaves some unused."""
    shape = result[1] if len(result) > 1 else ()
    return 0 not in shape and np.broadcast(given["low"], given["high"], np.empty(shape)).shape != shape


@pytest.mark.parametrize("method", ARGUMENTS)
def test_results_and_errors_have_numpys_form(method):
    """Each call changes one argument of a valid one, so that it has at most one fault."""
    choose, pools = random.Random(method).choice, ARGUMENTS[method]
    theirs, ours, valid, calls = np.random.default_rng(1), xs.default_rng(1), None, 150
    while calls:
        name = choose(list(pools))
        given = valid | {name: choose(pools[name])} if valid else {key: choose(pools[key]) for key in pools}
        expected = form(theirs, method, given)
        if method == "integers" and isinstance(expected, tuple) and drops_bounds(given, expected):
            expected = ValueError
        if isinstance(expected, tuple):
            valid, calls = given, calls - 1
        if valid:
            assert form(ours, method, given) == expected, given


@pytest.mark.parametrize("method", ARGUMENTS)
def test_signatures_are_numpys(method):
    def listed(kind):
        parameters = inspect.signature(getattr(kind, method)).parameters.values()
        return [(each.name, each.kind, each.default) for each in parameters][1:]

    assert listed(xs.Generator) == listed(np.random.Generator)


def test_every_other_method_says_that_there_is_none():
    rng = xs.default_rng(1)
    for name in set(dir(np.random.Generator)) - set(dir(rng)):
        assert not hasattr(rng, name)
    for name in ("random", "normal", "uniform", "dirichlet"):
        with pytest.raises(AttributeError, match=f"'{name}': exactsample has no continuous laws"):
            getattr(rng, name)
    with pytest.raises(AttributeError, match="'zipf'; use NumPy's"):
        rng.zipf(2)
    with pytest.raises(AttributeError, match=r"'poison'$"):
        rng.poison(2)


def test_seeds():
    rng = xs.default_rng(5)
    assert xs.default_rng(rng) is rng
    assert rng.bytes(9) == xs.Source(5).bits(72).to_bytes(9)
    assert xs.default_rng([1, 2**70]).bits(64) == xs.Source(np.random.SeedSequence([1, 2**70])).bits(64)
    assert xs.default_rng().bits(128) != xs.default_rng().bits(128)
    for seed, error in [(-1, ValueError), ([1, -1], ValueError), (1.5, TypeError), ("1", TypeError)]:
        with pytest.raises(error):
            xs.default_rng(seed)


def test_it_continues_its_source_and_serves_every_sampler():
    source, twin = xs.Source(1), xs.Source(1)
    rng = xs.default_rng(source)
    assert rng.poisson(3.7) == xs.poisson(3.7, rng=twin)
    assert xs.partition(1000, rng=rng, size=2) == xs.partition(1000, rng=twin, size=2)
    assert rng.bits_used == source.bits_used == twin.bits_used


@pytest.mark.parametrize("source", [xs.Source(1), xs.ScriptedSource("0110", then=2), xs.SystemSource()])
def test_it_is_pickled_as_its_source_is(source):
    rng = xs.default_rng(source)
    rng.bits(3)
    twin = pickle.loads(pickle.dumps(rng))
    assert type(twin) is xs.Generator
    assert (twin.bytes(16) == rng.bytes(16)) != isinstance(source, xs.SystemSource)
    with pytest.raises(TypeError, match="cannot be copied"):
        pickle.dumps(xs.default_rng(np.random.default_rng(1)))


def test_a_stored_generator_still_opens():
    rng = pickle.loads((Path(__file__).parents[1] / "stored" / "v2-generator.pickle").read_bytes())
    assert (type(rng), rng.bits_used, rng.bits(64)) == (xs.Generator, 13, xs.Source(1).bits(77) % 2**64)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda rng: rng.poisson([1, -1]), ValueError, r"^lam\[1\] must be at least 0"),
        (lambda rng: rng.integers(2.5), ValueError, "high must be an integer"),
        (lambda rng: rng.integers(10**30), ValueError, "beyond int64; dtype=object"),
        (lambda rng: rng.choice(2, p=["1/pi", "1 - 1/pi"]), ValueError, "p must be rational"),
        (lambda rng: rng.choice(2, p=[1e308, 1e308]), ValueError, "add up to 1"),
        (lambda rng: rng.choice(2, p=[10**400, 1]), ValueError, "add up to 1"),
        (lambda rng: rng.multinomial(1, [[0, 0, 1], [1, 1, 1]]), ValueError, r"pvals\[1\] must add up"),
        (lambda rng: rng.shuffle({0: "a", 1: "b"}), TypeError, "mutable sequence"),
        (lambda rng: rng.shuffle(np.broadcast_to(1, 3)), ValueError, "read-only"),
        (lambda rng: rng.permutation(10**15), xs.LimitError, "memory"),
        (lambda rng: rng.choice(10**16, 10**15, replace=False), xs.LimitError, "memory"),
        (lambda rng: rng.integers(2**64, size=10**15, dtype="u8"), xs.LimitError, "memory"),
        (lambda rng: rng.spawn(10**15), xs.LimitError, "memory"),
    ],
)
def test_refusals_come_before_the_first_bit(call, error, message):
    with pytest.raises(error, match=message):
        call(xs.default_rng(xs.ScriptedSource("")))


def test_an_empty_range_is_quoted_as_it_was_given():
    with pytest.raises(ValueError, match="at least low, but low is 5 and high is 4"):
        xs.default_rng(1).integers(5, 4, endpoint=True)
    with pytest.raises(ValueError, match=f"exceed low, but low is {2**63 + 5} and high is {2**63 + 1}"):
        xs.default_rng(1).integers(2**63 + 5, 2**63 + 1, 2, "u8")
