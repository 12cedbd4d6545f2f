"""The public samplers of paths. Each draws how many steps go down, and then where they do."""

from collections.abc import Callable

from exactsample import arguments
from exactsample.errors import EmptyClassError
from exactsample.methods.plans import left_factor_plan, schroeder_plan
from exactsample.methods.selection import METHODS
from exactsample.paths.cycle_lemma import uniform_steps
from exactsample.paths.path import Path, from_steps
from exactsample.randomness.batches import Batch, Drawn, sampler
from exactsample.randomness.chooser import Chooser
from exactsample.runtime.memory import require_memory
from exactsample.text import brief


@sampler
def motzkin_path(n: int, *, height: int = 0, method: str = "auto", batch: Batch) -> Drawn[Path]:
    """Uniform among the paths of n steps up, flat and down that end at `height` and never go below 0.

    Domain: 0 <= height <= n, as far as memory allows. Cost: linear, and 2 bytes a step.

    Rests on Alonso, "Uniform random generations and rejection method" (I) and (II), for the number of
    steps down, and on the cycle lemma. proofs/alonso-samplers.md has the argument for this code.

    >>> motzkin_path(10, height=2, rng=1)
    Path('UFUDUUFFFD')
    """
    n, height = arguments.integer(n, "n", 0), arguments.integer(height, "height", 0)
    if height > n:
        raise EmptyClassError(f"height must be at most n = {brief(n)}, not {brief(height)}")
    _require_room(n)
    return _paths(n, height, 1, left_factor_plan(n, height).sampler(method), batch)


@sampler
def dyck_path(n: int, *, method: str = "auto", batch: Batch) -> Drawn[Path]:
    """Uniform among the paths of n steps up and n steps down that never go below 0.

    Domain: n >= 0, as far as memory allows. Cost: linear, and 2 bytes a step. The steps down are known in
    number, so every method is the same.

    Rests on Dershowitz and Zaks, "The cycle lemma and some applications".

    >>> dyck_path(5, rng=1)
    Path('UUUDUDDUDD')
    """
    n = arguments.integer(n, "n", 0)
    arguments.one_of(method, "method", METHODS)
    _require_room(2 * n)
    return _paths(2 * n, 0, 1, lambda _: n, batch)


@sampler
def schroeder_path(n: int, *, method: str = "auto", batch: Batch) -> Drawn[Path]:
    """Uniform among the paths from (0, 0) to (2n, 0) by (1, 1), (2, 0) and (1, -1) that never go below 0.

    Domain: n >= 0, as far as memory allows. Cost: linear, and 2 bytes for each of about 1.71 n steps.

    Rests on Alonso, "Uniform random generations and rejection method" (I) and (II), for the number of
    steps down, and on the cycle lemma. proofs/alonso-samplers.md has the argument for this code.

    >>> schroeder_path(5, rng=1)
    Path('UUUDDUDUDD', flat_width=2)
    """
    n = arguments.integer(n, "n", 0)
    _require_room(7 * n // 4)
    return _paths(2 * n, 0, 2, schroeder_plan(n).sampler(method), batch)


def _require_room(steps: int) -> None:
    require_memory(2 * steps, f"a path of {brief(steps)} steps", "lower n")


def _paths(
    width: int, height: int, flat_width: int, draw_downs: Callable[[Chooser], int], batch: Batch
) -> Drawn[Path]:
    def draw(chooser: Chooser) -> Path:
        downs = draw_downs(chooser)
        flats = (width - height - 2 * downs) // flat_width
        return from_steps(uniform_steps(chooser, height, flats, downs, batch.workers.bar), height, flat_width)

    return batch.run(draw, "paths", width + 200)
