"""What every family must do. Each test runs on every record, and on a toy that is declared only here."""

import inspect
import json
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from support import same

import exactsample as xs
from exactsample import arguments
from exactsample.cli.draw_command import draws_arrays
from exactsample.families import FAMILIES
from exactsample.randomness.batches import Batch, sampler
from exactsample.records.command_line import N, whole
from exactsample.records.family import Family, at_sizes
from exactsample.records.plain_kinds import NUMBER
from exactsample.records.rebuilding import only
from exactsample.records.sample_kind import SampleKind
from exactsample.runtime.memory import require_memory

SHARED = {"rng", "size", "method", "threads", "progress", "executor"}


@dataclass(frozen=True, order=True)
class Beads:
    colours: str


@sampler
def beads(n: int, *, colours: int = 2, batch: Batch):
    """Uniform among the strings of n beads. Domain: n >= 0. Cost: linear. Rests on independence."""
    n, colours = read_beads(n, colours)
    return batch.run(
        lambda chooser: Beads("".join("rgb"[chooser.below(colours)] for _ in range(n))), "strings", n
    )


def count_beads(n: int, *, colours: int = 2):
    n, colours = read_beads(n, colours)
    return colours**n


def read_beads(n, colours):
    require_memory(n := arguments.integer(n, "n", 0), "a string of beads", "lower n")
    return n, arguments.integer(colours, "colours", 1)


TOY = Family(
    beads,
    "a uniform string of N beads",
    [*at_sizes(0, 1, 3), *at_sizes(2, colours=3)],
    (N, whole("colours", 1, help="At most 3.")),
    SampleKind(
        "beads",
        Beads,
        text=lambda sample: [sample.colours],
        fields=lambda sample: {"colours": sample.colours},
        from_fields=lambda fields: Beads(fields.text("colours")),
        columns="beads,colours",
        rows=lambda sample, prefix: [f"{prefix}{len(sample.colours)},{sample.colours}\n"],
        from_columns=lambda _, colours: Beads(only(colours)),
        text_columns=("colours",),
    ),
    count_beads,
    "the strings of N beads",
)
EVERY = [*FAMILIES, TOY]
OF_OBJECTS = [family for family in EVERY if not draws_arrays(family)]


@pytest.fixture(autouse=True)
def with_the_toy():
    """This is all that it takes to add a family."""
    FAMILIES.append(TOY)
    yield
    FAMILIES.remove(TOY)


def for_each(families):
    return pytest.mark.parametrize("family", families, ids=lambda family: family.command)


def for_each_method(families):
    pairs = [(each, {"method": method}) for each in families for method in each.methods]
    pairs += [(each, {}) for each in families if not each.methods]
    ids = ["-".join([family.command, *method.values()]) for family, method in pairs]
    return pytest.mark.parametrize(("family", "method"), pairs, ids=ids)


def small_cases(family, method=None):
    """A named method need honour only the keywords of the first."""
    is_general = not method or method["method"] == "auto"
    return [case for case in family.small_cases if is_general or case.keys() == family.small_cases[0].keys()]


def larger_cases(family, method=None):
    """One for each set of keywords, at a size at which two samples are seldom equal."""
    if draws_arrays(family):
        return family.small_cases[-1:]
    return list({tuple(case): case | {family.scales[0]: 40} for case in small_cases(family, method)}.values())


def written(family, case):
    """The words of a command that gives these keywords."""

    def spelt(value):
        if isinstance(value, list):
            return " ".join(map(spelt, value))
        if isinstance(value, xs.laws.Poisson):
            return f"{type(value).__name__}:{','.join(map(str, value._parameters))}"
        return f"'{value}'"

    words = [family.command]
    for name, form, *_ in (each for each in family.arguments if each.name in case):
        option = f"--{name.replace('_', '-')}"
        if form == "flag":
            words.append(option)
        else:
            words.append(
                f"{option}={spelt(case[name]).replace(' ', ',')}" if "option" in form else spelt(case[name])
            )
    return " ".join(words)


def equal(found, expected):
    """A batch of numbers is an array, and comes back from the command as a list."""
    return same(*(each.tolist() if isinstance(each, np.ndarray) else each for each in (found, expected)))


@for_each(EVERY)
def test_the_record_agrees_with_its_sampler(family):
    own = {
        name: each
        for name, each in inspect.signature(family.sampler).parameters.items()
        if name not in SHARED
    }
    assert {argument.name for argument in family.arguments} == own.keys()
    assert bool(family.methods) == ("method" in inspect.signature(family.sampler).parameters)
    assert "Domain" in family.sampler.__doc__
    assert "Cost" in family.sampler.__doc__
    assert family is TOY or getattr(xs, family.sampler.__name__) is family.sampler
    if family.count:
        assert getattr(xs.count, family.sampler.__name__) is family.count
        assert dict(inspect.signature(family.count).parameters) == own
        assert {min(case[family.scales[0]], 2) for case in family.small_cases} >= {1, 2}


@for_each_method(EVERY)
def test_the_audited_law_against_the_count(family, method):
    for case in small_cases(family, method):
        law = xs.audit(lambda rng, case=case: family.sampler(**case, **method, rng=rng))
        assert sum(lo for lo, _ in law.values()) > 1 - Fraction(len(law), 2**40)
        if family.count:
            assert len(law) == (total := family.count(**case))
            assert all(lo <= Fraction(1, total) <= hi for lo, hi in law.values())
        if method.get("method", "auto") != "auto":
            usual = xs.audit(lambda rng, case=case: family.sampler(**case, rng=rng))
            assert all(lo <= usual[each][1] and usual[each][0] <= hi for each, (lo, hi) in law.items())


@for_each([family for family in EVERY if family.count])
def test_size_zero_has_one_object_or_is_refused_by_name(family):
    case = family.small_cases[0]
    if case[scale := family.scales[0]]:
        with pytest.raises(ValueError, match=f"{scale} must be at least 1"):
            family.sampler(**case | {scale: 0})
    else:
        assert family.count(**case) == 1


@for_each_method(OF_OBJECTS)
def test_batches_threads_and_executors(family, method, processes):
    for case in larger_cases(family, method):
        case |= method
        whole_batch = family.sampler(**case, rng=(here := xs.Source(5)), size=5)
        assert family.sampler(**case, size=0) == []
        assert same(family.sampler(**case, rng=5, size=5, threads=2, progress=True), whole_batch)
        if case.get("method") == "mix-and-match":  # its samples share their proposals
            continue
        source = xs.Source(5)
        assert same(
            [each for size in (1, 4) for each in family.sampler(**case, rng=source, size=size)], whole_batch
        )
        before, there = processes.tasks, xs.Source(5)
        assert same(family.sampler(**case, rng=there, size=5, executor=processes), whole_batch)
        assert (processes.tasks > before, there.bits_used, there.bits(64)) == (
            True,
            here.bits_used,
            here.bits(64),
        )


@for_each(EVERY)
def test_separate_sources_serve_several_threads_at_once(family):
    start = threading.Barrier(4)

    def draw(seed):
        return [family.sampler(**case, rng=seed, size=4) for case in larger_cases(family)]

    with ThreadPoolExecutor(4) as threads:
        found = list(threads.map(lambda seed: (start.wait(), draw(seed))[1], range(4)))
    assert same(found, list(map(draw, range(4))))


@for_each_method(OF_OBJECTS)
def test_a_source_that_supplies_every_bit(family, method):
    case = larger_cases(family, method)[0] | method
    for bit in "01":
        source, twin = (xs.ScriptedSource(bit * 2000, then=1) for _ in range(2))
        singly = [family.sampler(**case, rng=source) for _ in range(3)]
        assert same(family.sampler(**case, rng=twin, size=3), singly) or case["method"] == "mix-and-match"
    with pytest.raises(xs.SourceExhaustedError):
        family.sampler(**case, rng=xs.ScriptedSource("0110"), size=9)


@for_each(EVERY)
def test_pickles_and_every_format(family, tmp_path):
    samples = [family.sampler(**case, rng=1) for case in family.small_cases + larger_cases(family)]
    assert same(pickle.loads(pickle.dumps(samples)), samples)
    for suffix in {"json", "csv", "npz", "parquet"}.intersection(family.kind.formats):
        for given in (samples[0], samples[-1], samples):
            xs.save(given, tmp_path / f"a.{suffix}")
            assert same(xs.load(tmp_path / f"a.{suffix}"), given)


@for_each(EVERY)
def test_the_command_draws_what_the_library_does(family, run):
    assert f"Draw {family.noun[:30]}" in run(f"{family.command} --help").out
    for case in [family.small_cases[0], *larger_cases(family)]:
        line, samples = f"{written(family, case)} --seed 1 --size 3", family.sampler(**case, rng=1, size=3)
        samples = list(map(int, samples) if family.kind is NUMBER else samples)
        assert run(line).out.splitlines() == ["".join(family.kind.text(each)) for each in samples]
        for suffix in {"json", "csv", "npz", "parquet"}.intersection(family.kind.formats):
            run(f"{line} -o a.{suffix}")
            assert same(xs.load(Path(f"a.{suffix}")), samples)


@for_each(EVERY)
def test_the_commands_count_and_audit(family, run):
    line = written(family, case := family.small_cases[-1])
    report = run(f"audit {line}").out
    assert "\ncovered: " in report
    if family.count:
        total = family.count(**case)
        assert json.loads(run(f"count {line} --format json").out)["count"] == str(total)
        assert report.splitlines()[-1].startswith(f"uniform: every outcome has probability 1/{total}, ")


@for_each(EVERY)
def test_a_bad_argument_is_named(family):
    case = family.small_cases[-1]
    shared = inspect.signature(family.sampler).parameters.keys() & SHARED
    for call, names in ((family.sampler, shared), (family.count, set())):
        for name in (names | {each.name for each in family.arguments}) if call else ():
            with pytest.raises(xs.ExactSampleError, match=name) as caught:
                call(**case | {name: object()})
            assert isinstance(caught.value, TypeError | ValueError)
    for name in ("size", *family.scales[:1] * (family in OF_OBJECTS)):
        with pytest.raises(ValueError, match=f"{name} must be at least"):
            family.sampler(**family.small_cases[0] | {name: -1})
    with pytest.raises(TypeError, match="unknown"):
        family.sampler(**case, unknown=1)


@for_each(EVERY)
def test_a_huge_size_is_refused(family):
    with pytest.raises(xs.LimitError, match=r"lower (n or )?size"):
        family.sampler(**family.small_cases[-1], size=10**14)
    for call in filter(None, (family.sampler, family.count)) if family in OF_OBJECTS else ():
        if call is not family.count or family.command != "core":  # with few sizes it is counted at any n
            with pytest.raises(xs.LimitError):
                call(**family.small_cases[0] | {family.scales[0]: 10**30})
