"""`Generator`, which has the discrete methods of NumPy's."""

import builtins
from collections.abc import MutableSequence, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.lib.array_utils import normalize_axis_index
from numpy.typing import ArrayLike, DTypeLike, NDArray

from exactsample import arguments
from exactsample.distributions import classical, multivariate
from exactsample.distributions.arrays import Size
from exactsample.distributions.parameters import is_array, read_wholes
from exactsample.errors import ArgumentTypeError, ArgumentValueError, ExactSampleError
from exactsample.generator.indices import chosen_indices, permuted_indices
from exactsample.generator.probabilities import with_remainder
from exactsample.generator.typed_integers import next_bytes, typed_integers
from exactsample.randomness.sources import Rng, Source
from exactsample.text import brief
from exactsample.values import narrowed

_BOOL = np.dtype(bool)


def default_rng(seed: "Rng | ArrayLike" = None) -> "Generator":
    """A `Generator` on any `rng`, or on a sequence of integers. A Generator is returned as it is.

    >>> default_rng(1).choice(["red", "green", "blue"], 2, replace=False, p=[0.5, 0.25, 0.25])
    array(['blue', 'green'], dtype='<U5')
    """
    return seed if isinstance(seed, Generator) else Generator(seed)


class Generator(Source):
    """A source with the discrete methods of NumPy's Generator: the same calls and results, and exact laws.

    It continues the source that `seed` is or names. A float means its binary value, and parameters may also
    have any size and form that the function of the same name takes. Its draws for a seed are not NumPy's.
    """

    def __init__(self, seed: "Rng | ArrayLike" = None) -> None:
        given: Any = np.random.SeedSequence(read_wholes(seed, "seed").tolist()) if is_array(seed) else seed
        self._source = given if isinstance(given, Source) else Source(given)
        super().__init__(self._source)

    def __reduce__(self) -> tuple[Any, ...]:
        return Generator, (self._source,)

    if not TYPE_CHECKING:  # or a type checker would let any name pass

        def __getattr__(self, name: str) -> object:
            message = f"'Generator' object has no attribute {name!r}"
            if name[:1] != "_" and hasattr(np.random.Generator, name):
                is_continuous = name not in ("bit_generator", "logseries", "zipf")
                message += ": exactsample has no continuous laws" * is_continuous + "; use NumPy's Generator"
            raise AttributeError(message)

    def spawn(self, n_children: int) -> list["Generator"]:  # type: ignore[override]
        """Independent Generators, on the sources that `Source.spawn` gives."""
        return list(map(Generator, super().spawn(arguments.integer(n_children, "n_children", 0))))

    def bytes(self, length: int) -> builtins.bytes:
        """The next 8 `length` bits."""
        return next_bytes(self, arguments.integer(length, "length", 0))

    def integers(
        self,
        low: object,
        high: object = None,
        size: Size | None = None,
        dtype: DTypeLike = np.int64,
        endpoint: bool = False,
    ) -> Any:
        """Uniform on [low, high), or on [0, low) without `high`. With `endpoint` the upper end is included.

        The range must fit `dtype`, which is an integer type, bool, or object for Python ints of any size.
        """
        low, high = (0, low) if high is None else (low, high)
        return typed_integers(self, _numeric(low), _numeric(high), size, dtype, bool(endpoint))

    def choice(
        self,
        a: ArrayLike,
        size: Size | None = None,
        replace: bool = True,
        p: object = None,
        axis: int = 0,
        shuffle: bool = True,
    ) -> Any:
        """Items of `a` along `axis`, or of range(a): uniform, or item i with probability p[i]/sum(p).

        `p` holds rationals whose sum is within 2^-26 of 1, or for a shorter type of float within the square
        root of its epsilon. Without `replace`, each item in turn is drawn in that way from those that are
        left. If there is then neither `p` nor `shuffle`, the items come in the order of `a`.
        """
        items = np.asarray(a)
        if items.ndim:
            population = items.shape[normalize_axis_index(axis, items.ndim)]
        elif hasattr(items.item(), "__index__"):
            population = int(items.item())
        else:
            raise ArgumentValueError(f"a must be a sequence or an integer, not {brief(a)}")
        indices = chosen_indices(self, population, size, replace, _numeric(p), shuffle)
        if not items.ndim:
            return indices
        if size is None:
            return items.take(indices, axis)
        return items[(slice(None),) * (axis % items.ndim) + (indices, ...)]  # an array, even with no axes

    def permutation(self, x: ArrayLike, axis: int = 0) -> NDArray[Any]:
        """A copy of x with its slices along `axis` in a uniform order, or range(x) in one."""
        if isinstance(x, int | np.integer):
            return permuted_indices(self, max(int(x), 0))
        items = np.asarray(x)
        return items.take(permuted_indices(self, items.shape[normalize_axis_index(axis, items.ndim)]), axis)

    def shuffle(self, x: NDArray[Any] | MutableSequence[Any], axis: int = 0) -> None:
        """Put the items of a mutable sequence, or the slices of an array along `axis`, in a uniform order."""
        if isinstance(x, np.ndarray) and x.ndim:
            if not x.flags.writeable:
                raise ArgumentValueError("x is read-only; `permutation` gives a shuffled copy")
            x[...] = x.take(permuted_indices(self, x.shape[normalize_axis_index(axis, x.ndim)]), axis)
        elif axis and isinstance(x, Sequence):
            raise NotImplementedError("axis must be 0 unless x is an array")
        elif not isinstance(x, MutableSequence):  # its items might be views, which would overwrite each other
            raise ArgumentTypeError(f"x must be an array with an axis or a mutable sequence, not {brief(x)}")
        else:
            items = list(x)
            for place, origin in enumerate(permuted_indices(self, len(items)).tolist()):
                x[place] = items[origin]

    def permuted(
        self, x: ArrayLike, *, axis: int | None = None, out: NDArray[Any] | None = None
    ) -> NDArray[Any]:
        """x with each line along `axis` in a uniform order of its own, or with all its entries in one."""
        items = np.asarray(x)
        if out is not None and not isinstance(out, np.ndarray):
            raise ArgumentTypeError(f"out must be an array, not {brief(out)}")
        if out is not None and out.shape != items.shape:
            raise ArgumentValueError(f"out must have the shape of x, {items.shape}, not {out.shape}")
        if not items.ndim and axis is None:
            raise ArgumentTypeError(f"x must be a sequence, not {brief(x)}")
        axis = None if axis is None else normalize_axis_index(axis, items.ndim)
        out = np.empty_like(items) if out is None else out
        np.copyto(out, items, "safe")
        # A uniform permutation orders disjoint sets of places uniformly and independently.
        ranks = permuted_indices(self, items.size).reshape(items.shape)
        out[...] = out.take(ranks) if axis is None else np.take_along_axis(out, ranks.argsort(axis), axis)
        return out

    def binomial(self, n: object, p: object, size: Size | None = None) -> Any:
        """k with probability exactly C(n, k) p^k (1 - p)^(n - k)."""
        return classical.binomial(_numeric(n), _numeric(p), rng=self, size=size)

    def poisson(self, lam: object = 1.0, size: Size | None = None) -> Any:
        """k >= 0 with probability exactly exp(-lam) lam^k/k!."""
        try:
            return classical.poisson(_numeric(lam), rng=self, size=size)
        except ExactSampleError as error:
            if str(error).startswith("mean"):
                error.args = ("lam" + str(error).removeprefix("mean"),)
            raise

    def geometric(self, p: object, size: Size | None = None) -> Any:
        """k >= 1 with probability exactly (1 - p)^(k - 1) p."""
        return classical.geometric(_numeric(p), rng=self, size=size)

    def negative_binomial(self, n: object, p: object, size: Size | None = None) -> Any:
        """k >= 0 with probability exactly C(k + n - 1, k) p^n (1 - p)^k, for any rational n > 0."""
        return classical.negative_binomial(_numeric(n), _numeric(p), rng=self, size=size)

    def hypergeometric(self, ngood: object, nbad: object, nsample: object, size: Size | None = None) -> Any:
        """k with probability exactly C(ngood, k) C(nbad, nsample - k)/C(ngood + nbad, nsample)."""
        return classical.hypergeometric(
            _numeric(ngood), _numeric(nbad), _numeric(nsample), rng=self, size=size
        )

    def multinomial(self, n: object, pvals: object, size: Size | None = None) -> NDArray[Any]:
        """How many of n trials fall in each cell, given rationals in [0, 1] along the last axis of `pvals`.

        A trial falls in cell i with probability exactly pvals[i], except that the last cell takes all that
        the others leave. If they pass 1, by at most 10^-12, they are divided by their sum and it has nothing.
        """
        trials, (weights, last) = read_wholes(_numeric(n), "n"), with_remainder(_numeric(pvals))
        counts = multivariate.multinomial(trials[()], weights, rng=self, size=size)
        merged = np.add.reduceat(counts, np.arange(last + 1), axis=-1, dtype=trials.dtype)
        return narrowed(merged) if merged.dtype == object else merged

    def multivariate_hypergeometric(
        self, colors: object, nsample: object, size: Size | None = None, method: str = "marginals"
    ) -> NDArray[Any]:
        """k with probability exactly prod C(colors[i], k[i])/C(sum(colors), nsample), by either method."""
        arguments.one_of(str(method), "method", ("marginals", "count"))
        if (items := read_wholes(colors, "colors")).ndim != 1:
            raise ArgumentValueError(f"colors must have one axis, not the shape {items.shape}")
        some = items if len(items) else [0]  # NumPy takes an urn with no colours
        counts = multivariate.multivariate_hypergeometric(some, _numeric(nsample), rng=self, size=size)
        return counts if len(items) else counts[..., :0]


def _numeric(value: Any) -> Any:
    """NumPy takes a bool, or an array of them, for 0 and 1."""
    if type(value) is bool:
        return int(value)
    return value.astype(np.int64) if getattr(value, "dtype", None) is _BOOL else value
