"""Every combination of constraints, and every route to it, against brute force."""

import pickle
from fractions import Fraction
from functools import cache, partial

import flint
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from support import assert_fits, assert_uniform_on, is_near, p, partitions_of

import exactsample as xs
from exactsample.partitions.classes import emptiness
from exactsample.partitions.classes.constraints import asked, read_constraints
from exactsample.partitions.constrained import planner, routes
from exactsample.partitions.constrained.named_methods import METHODS
from exactsample.partitions.counting import cheapest
from exactsample.partitions.counting.boxes import BoxTable
from exactsample.partitions.counting.few_sizes import box_by_halving
from exactsample.randomness.sources import chooser_of
from exactsample.runtime.effort import MAX_COST
from exactsample.runtime.workers import Workers


def meets(
    parts_of,
    *,
    parts=None,
    min_parts=0,
    max_parts=None,
    min_part=1,
    max_part=None,
    distinct=False,
    odd=False,
    allowed=None,
):
    return (
        parts in (None, len(parts_of))
        and min_parts <= len(parts_of) <= (len(parts_of) if max_parts is None else max_parts)
        and all(min_part <= part <= (part if max_part is None else max_part) for part in parts_of)
        and not (distinct and len(set(parts_of)) < len(parts_of))
        and not (odd and any(part % 2 == 0 for part in parts_of))
        and (allowed is None or all(part in allowed for part in parts_of))
    )


every_partition = cache(lambda n: list(partitions_of(n)))


def members(n, keywords):
    return [each for each in every_partition(n) if meets(each, **keywords)]


def class_of(n, keywords):
    return read_constraints(n, asked({"distinct": False, "odd": False} | keywords))


@st.composite
def cases(draw, most):
    n = draw(st.integers(0, most) | st.integers(most // 2, most))
    sizes = st.integers(1, max(3, n * 2 // 3))
    choices = {
        "parts": st.integers(0, 6),
        "min_parts": st.integers(0, 6),
        "max_parts": st.integers(0, 8),
        "min_part": st.integers(1, 3),
        "max_part": sizes,
        "distinct": st.just(True),
        "odd": st.just(True),
        "allowed": st.sets(sizes, min_size=3)
        | st.builds(range, st.integers(1, 4), st.integers(0, 40), st.integers(1, 4)),
    }
    names = draw(st.sets(st.sampled_from(sorted(choices)), max_size=4))
    return n, {name: draw(choices[name]) for name in sorted(names)}


@settings(max_examples=700)
@given(cases(20), st.sampled_from(["auto", "table"]))
@pytest.mark.slow
def test_any_combination_against_brute_force(case, method):
    (n, keywords), expected = case, members(*case)
    assert xs.count.partition(n, **keywords) == len(expected)
    if expected:
        assert_uniform_on(
            xs.audit(lambda rng: tuple(xs.partition(n, **keywords, rng=rng, method=method))), expected
        )
    else:
        with pytest.raises(xs.EmptyClassError, match=f"there is no partition of {n} with "):
            xs.partition(n, **keywords, method=method)


@settings(max_examples=500)
@given(cases(30))
@pytest.mark.slow
def test_every_means_of_counting(case):
    wanted, expected = class_of(*case), members(*case)
    if not wanted.sizes.listed:
        assert list(wanted.counts) == sorted({len(each) for each in expected})
    if wanted.counts:
        assert {means.run() for means in cheapest._all_means(wanted)} == {len(expected)}


def test_a_least_part_is_counted_far_beyond_the_tables():
    n, p = 10**6, sympy.partition
    assert xs.count.partition(n, min_part=3) == p(n) - p(n - 1) - p(n - 2) + p(n - 3)


def law_of(draw):
    def parts(rng):
        drawn = draw(chooser_of(rng), Workers())
        assert drawn == xs.Partition(list(drawn))  # it has no size 0, and no multiplicity 0
        return tuple(drawn)

    return xs.audit(parts)


@pytest.mark.parametrize(
    ("n", "keywords", "least"),
    [
        (5, {"max_part": 3}, 2),
        (7, {"max_part": 2}, 2),
        (7, {"allowed": [1, 3, 4]}, 1),
        (7, {"min_parts": 3}, 3),
        (7, {"min_parts": 2, "max_parts": 4}, 4),
        (9, {"max_parts": 4, "max_part": 5}, 3),
        (9, {"min_parts": 3, "max_part": 5}, 3),
        (9, {"distinct": True, "max_parts": 2}, 2),
        (10, {"odd": True, "min_parts": 3}, 2),
        (9, {"min_part": 2}, 3),
        (10, {"allowed": [2, 3, 5, 7]}, 2),
        (12, {"allowed": [1, 2, 3, 5, 7, 11], "distinct": True}, 2),
    ],
    ids=str,
)
def test_every_route_is_uniform(n, keywords, least):
    wanted, expected = class_of(n, keywords), members(n, keywords)
    sure = [route.prepare() for route in planner._sure_routes(wanted, MAX_COST)]
    trials = [rejection.prepare() for rejection in planner._rejections(wanted, MAX_COST)]
    assert len(sure) + len(trials) >= least
    for draw in sure:
        assert_uniform_on(law_of(lambda chooser, workers, draw=draw: draw([chooser], workers)[0]), expected)
    for trial in trials:
        assert_uniform_on(law_of(lambda *job, trial=trial: job[0].until(partial(trial, *job))), expected)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "keywords",
    [
        {"distinct": True},
        {"odd": True},
        {"distinct": True, "odd": True},
        {"max_part": 3},
        {"allowed": [2, 3, 7]},
        {"parts": 2},
        {"distinct": True, "max_part": 4},
    ],
    ids=str,
)
def test_a_method_honours_a_constraint_or_names_it(keywords, method):
    for n in (0, 1, 2, 3, 7, 8):
        try:
            law = xs.audit(lambda rng, n=n: tuple(xs.partition(n, **keywords, rng=rng, method=method)))
        except xs.EmptyClassError:
            assert members(n, keywords) == []
        except ValueError as error:
            refusal = str(error)
            assert method not in ("auto", "table")
            assert any(f"method {method!r} cannot honour {name};" in refusal for name in keywords)
        else:
            assert_uniform_on(law, members(n, keywords))


@pytest.mark.parametrize(
    "keywords", [{"distinct": True}, {"odd": True}, {"distinct": True, "odd": True}], ids=str
)
@pytest.mark.slow
def test_the_bijections_for_distinct_and_odd_parts(keywords):
    for n in range(3, 33):
        assert_uniform_on(
            xs.audit(lambda rng, n=n: tuple(xs.partition(n, **keywords, rng=rng))), members(n, keywords)
        )


def test_boxes_against_brute_force():
    for rows in range(6):
        for width in range(1, 6):
            for n in range(rows * width + 1):
                table, expected = BoxTable(n, rows, width), members(n, {"max_parts": rows, "max_part": width})
                assert [tuple(table.unrank(rank)) for rank in range(table.total)] == expected
                assert box_by_halving(n, rows, width) == len(expected)


def test_known_counts():
    assert set(xs.audit(lambda rng: xs.partition(10, parts=3, rng=rng)).values()) == {(Fraction(1, 8),) * 2}
    assert xs.count.partition(100, parts=10) == 2977866
    assert xs.count.partition(50, min_parts=10) == 158414
    digits = str(xs.count.partition(10000, parts=300))
    assert (len(digits), digits[-12:]) == (105, "802179085674")


@pytest.mark.slow
def test_long_counts_against_series_and_formulas():
    def product(sizes, sign):
        total = flint.fmpz_poly([1])
        for size in sizes:
            total = (total + sign * total.left_shift(size)).truncate(n + 1)
        return total

    n, huge = 3000, 10**30
    assert xs.count.partition(n, min_part=2) == p(n) - p(n - 1)
    assert (
        xs.count.partition(n, distinct=True)
        == xs.count.partition(n, odd=True)
        == product(range(1, n + 1), 1)[n]
    )
    assert xs.count.partition(n, distinct=True, odd=True) == product(range(1, n + 1, 2), 1)[n]
    assert xs.count.partition(n, distinct=True, max_part=200) == product(range(1, 201), 1)[n]
    top, bottom = (
        flint.fmpz_series(product(sizes, -1), prec=n + 1) for sizes in (range(91, 171), range(1, 81))
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(flint.ctx, "cap", n + 1)
        assert xs.count.partition(n, max_parts=80, max_part=90) == (top / bottom)[n]
    assert xs.count.partition(huge, parts=3) == (huge * huge + 6) // 12
    assert xs.count.partition(huge, parts=2, max_part=3 * huge // 4) == huge // 4 + 1
    assert xs.count.partition(6 * huge, allowed=[2, 3]) == huge + 1


PRIMES = list(sympy.primerange(3000))
LARGE = [
    (10**4, {"parts": 300}),
    (10**7, {"max_part": 3000}),
    (10**4, {"max_parts": 150, "max_part": 150}),
    (20_000, {"max_parts": 150, "max_part": 150}),
    (10**6, {"min_parts": 10}),
    (10**6, {"min_parts": 10**5}),
    (10**6, {"distinct": True, "parts": 500}),
    (10**5, {"distinct": True, "max_part": 900}),
    (10**5, {"allowed": PRIMES}),
    (10**9, {"allowed": [10**6, 10**6 + 1, 10**6 + 3]}),
    (10**9, {"distinct": True}),
    (10**9, {"odd": True}),
    (10**9 + 1, {"distinct": True, "odd": True}),
    (10**9, {"allowed": range(10, 10**30, 10)}),
    (10**10, {"max_part": 10**8}),
    (10**30, {"parts": 10}),
    (10**16, {"allowed": [2, 5, 10]}),
    (10**30, {"max_parts": 300, "distinct": True}),
    (10**30, {"max_part": 10}),
    (10**30, {"min_part": 10**29}),
    (10**30, {"max_parts": 6, "distinct": True, "odd": True}),
    (10**30, {"parts": 5, "max_part": 3 * 10**29}),
    (10**30, {"min_parts": 10**30 - 100}),
    (10**30 + 1, {"allowed": [6, 10, 15]}),
    (2**63 - 1, {"parts": 3}),
    (2**63, {"parts": 3}),
    (2**63 - 1, {"allowed": [1, 2**61, 2**62 + 1]}),
]


@pytest.mark.parametrize(("n", "keywords"), LARGE, ids=[f"{n} {list(keywords)}" for n, keywords in LARGE])
def test_large_draws_are_in_their_class(n, keywords):
    sample = xs.partition(n, **keywords, rng=1)
    counts, of_parts = sample.to_dict(), {name: keywords[name] for name in keywords if name.endswith("parts")}
    assert sum(size * count for size, count in counts.items()) == n == sample.n
    assert list(counts) == sorted(counts) == sample.sizes.tolist()
    assert meets(list(counts), **{name: keywords[name] for name in keywords.keys() - of_parts})
    assert 1 <= min(counts.values()) <= max(counts.values()) <= (1 if "distinct" in keywords else n)
    fewest, most = (
        of_parts.get("parts", of_parts.get(name, end)) for name, end in (("min_parts", 1), ("max_parts", n))
    )
    assert fewest <= sample.num_parts <= most
    assert sample.sizes.dtype == sample.multiplicities.dtype == (np.int64 if n < 2**63 else object)
    for same in (pickle.loads(pickle.dumps(sample)), xs.Partition(counts), sample.conjugate().conjugate()):
        assert (same, hash(same)) == (sample, hash(sample))


@pytest.mark.parametrize(
    ("n", "keywords", "method"),
    [
        (20_000, {"max_part": 300}, "auto"),
        (20_000, {"parts": 200}, "auto"),
        (8000, {"min_parts": 400, "max_parts": 500}, "auto"),
        (10**6, {"parts": 20}, "auto"),
        (5000, {"distinct": True}, "auto"),
        (5000, {"odd": True}, "auto"),
        (9000, {"distinct": True, "odd": True}, "auto"),
        (400, {"allowed": PRIMES}, "deterministic"),
        (1500, {"distinct": True, "max_part": 100}, "small-large"),
        (600, {"max_parts": 35, "max_part": 40}, "auto"),
    ],
    ids=lambda value: str(value)[:40],
)
@pytest.mark.slow
def test_the_largest_part_follows_the_counts(n, keywords, method):
    pilot, drawn = (
        [each.largest for each in xs.partition(n, **keywords, rng=seed, size=size, method=method)]
        for seed, size in ((1, 30), (2, 1000))
    )
    edges = np.unique(np.quantile(pilot, [0.2, 0.5], method="lower")).tolist()
    total = xs.count.partition(n, **keywords)
    below = [xs.count.partition(n, **keywords | {"max_part": edge}) / total for edge in edges]
    assert_fits(np.bincount(np.searchsorted(edges, drawn)), np.diff(below, prepend=0, append=1))


def test_few_parts_at_a_huge_n_are_like_spacings():
    samples = xs.partition(10**30, parts=10, rng=1, size=3000)
    assert is_near(
        np.mean([each.largest / 10**30 for each in samples]), float(sympy.harmonic(10)) / 10, 0.08 / 3000**0.5
    )
    assert_fits(np.bincount([each.largest % 4 for each in samples]), [1 / 4] * 4)


@pytest.mark.parametrize(
    ("n", "keywords"),
    [
        (29, {"allowed": [6, 10, 15]}),
        (2, {"distinct": True, "odd": True}),
        (5, {"allowed": []}),
        (5, {"min_parts": 3, "max_parts": 2}),
        (10**30 + 1, {"allowed": [6, 10, 14, 20]}),
        (600_020_000, {"allowed": [10**5, 10**5 + 1, 150_000]}),
        (10**30 + 1, {"parts": 10, "odd": True}),
        (10**30, {"distinct": True, "max_part": 10**15}),
        (10**9 + 2999, {"allowed": [10**6, 10**6 + 1, 10**6 + 3]}),
        (10**9, {"allowed": [10**8 + 7, 3 * 10**8 + 1, 4 * 10**8 + 5], "max_parts": 5}),
    ],
    ids=str,
)
def test_an_empty_class_is_named(n, keywords):
    with pytest.raises(
        xs.EmptyClassError, match=f"there is no partition of {n} with .*{next(iter(keywords))}="
    ):
        xs.partition(n, **keywords)
    assert xs.count.partition(n, **keywords) == 0


@given(st.integers(1, 150), st.sets(st.integers(5, 40), min_size=3, max_size=4), st.booleans(), st.booleans())
def test_sums_that_are_missed(n, allowed, distinct, by_residue):
    wanted = class_of(n, {"allowed": allowed, "distinct": distinct})
    if wanted.sizes.listed:
        is_empty = not xs.count.partition(n, allowed=allowed, distinct=distinct)
        if by_residue and not distinct:
            assert emptiness._is_reached_by_residue(n, wanted.sizes) != is_empty
        assert emptiness.misses_the_sum(wanted) == is_empty


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"parts": -1}, "parts must be at least 0"),
        ({"max_parts": 1.5}, "max_parts must be an integer"),
        ({"min_part": 0}, "min_part must be at least 1"),
        ({"distinct": "yes"}, "distinct must be True or False"),
        ({"allowed": 5}, "allowed must be a collection"),
        ({"allowed": "123"}, "allowed must be a collection"),
        ({"allowed": [1, 0]}, "each size in allowed must be at least 1"),
        ({"allowed": range(5, -2, -1)}, "each size in allowed must be at least 1"),
    ],
    ids=str,
)
def test_bad_constraints_are_named(keywords, words):
    for call in (xs.partition, xs.count.partition):
        with pytest.raises(xs.ExactSampleError, match=words):
            call(10, **keywords)


def test_jobs_beyond_reach_are_refused(monkeypatch):
    for keywords in (
        {"max_part": 10**13},
        {"distinct": True},
        {"min_part": 2},
        {"parts": 10**14, "odd": True},
    ):
        for call in (xs.partition, xs.count.partition):
            with pytest.raises(xs.LimitError):
                call(10**30, **keywords)
    monkeypatch.setattr(planner, "_PILOT_COST", 10**7)
    with pytest.raises(xs.LimitError, match="almost never accept"):
        xs.partition(1001, allowed=[2, 4, 6, 999], method="deterministic")


def test_a_table_s_batch_is_its_single_draws():
    draw, source = (
        routes.by_table(class_of(200, {"allowed": PRIMES, "min_parts": 9})).prepare(),
        chooser_of(1),
    )
    assert draw([chooser_of(1)] * 20, Workers()) == [draw([source], Workers())[0] for _ in range(20)]
