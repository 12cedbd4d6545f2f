import json
import os
import re

import gmpy2
import pytest

import exactsample as xs


@pytest.mark.parametrize(
    ("line", "sampler", "arguments"),
    [
        ("bernoulli 1/3", xs.bernoulli, ["1/3"]),
        ("choice 1 0.5 pi", xs.choice, [[1, "0.5", "pi"]]),
        ("binomial 1e30 0.1", xs.binomial, [10**30, "1/10"]),
        ("binomial --n 9 --p 0.1", xs.binomial, [9, "1/10"]),
        ("poisson 1e5000", xs.poisson, [10**5000]),
        ("geometric 1e-20", xs.geometric, ["1e-20"]),
        ("negative-binomial 2.5 1/9", xs.negative_binomial, [2.5, "1/9"]),
        ("hypergeometric 40 --nsample 30 50", xs.hypergeometric, [40, 50, 30]),
        ("from-ratio '-m + 10^20' 10^20", xs.from_ratio, ["10^20 - m", 10**20]),
        ("from-ratio '9/(m+1)' --upper 99", xs.from_ratio, ["9/(m + 1)", 99]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_numbers_are_the_library_s(run, line, sampler, arguments):
    def texts(numbers):
        return [str(gmpy2.mpz(int(number))) for number in numbers]

    assert run(f"{line} --seed 1").out.split() == texts([sampler(*arguments, rng=1)])
    lines = run(f"{line} --seed 1 --size 3 --format json").out.splitlines()
    assert [json.loads(each)["value"] for each in lines] == texts(sampler(*arguments, rng=1, size=3))


def test_huge_objects_print_a_summary(run):
    path = str(xs.motzkin_path(2 * 10**6, height=5, rng=1))
    counts = f"up={path.count('U')} flat={path.count('F')} down={path.count('D')}"
    assert run("motzkin-path 2e6 --height 5 --seed 1").out == f"steps=2000000 {counts}\n"
    assert run("motzkin-path 2e6 --height 5 --seed 1 --format text").out == path + "\n"
    assert run("fibonacci-word 2e6 --seed 1").out.startswith("length=")
    assert run("partial-injection 2e6 --seed 1").out.startswith("n=2000000 defined=199")


@pytest.mark.parametrize(
    ("options", "keywords"),
    [
        ("--parts 5 --odd --distinct", {"parts": 5, "odd": True, "distinct": True}),
        (
            "--min-parts 3 --max-parts 9 --min-part 2 --max-part 20",
            {"min_parts": 3, "max_parts": 9, "min_part": 2, "max_part": 20},
        ),
        ("--allowed '1, 100,7..30:7'", {"allowed": [1, 7, 14, 21, 28, 100]}),
        ("--allowed 1..2 --allowed '5..9, 100'", {"allowed": [1, 2, 5, 6, 7, 8, 9, 100]}),
        ("--allowed 5..1e30:5", {"allowed": range(5, 100, 5)}),
    ],
)
def test_constraints_are_the_library_s(run, options, keywords):
    samples = xs.partition(55, **keywords, rng=1, size=300)
    assert run(f"partition 55 {options} --seed 1 --size 300").out.splitlines() == [
        " ".join(map(str, p)) for p in samples
    ]
    assert json.loads(run(f"count partition 55 {options} --format json").out)["count"] == str(
        xs.count.partition(55, **keywords)
    )


def test_a_mixed_batch_is_the_library_s(run):
    samples = xs.partition(20, rng=1, size=300, method="mix-and-match")
    lines = run("partition 20 --seed 1 --size 300 --method mix-and-match").out.splitlines()
    assert lines == [" ".join(map(str, p)) for p in samples]


@pytest.mark.parametrize("options", ["", "--format json", "--format csv"])
def test_few_parts_are_printed_at_any_size(run, options):
    largest = xs.partition(10**5000, parts=3, rng=1).largest
    assert str(gmpy2.mpz(largest)) in run(f"partition 1e5000 --parts 3 --seed 1 {options}").out


@pytest.mark.parametrize(
    ("line", "sampler", "arguments", "keywords"),
    [
        ("permutation 9 --cycles 3", xs.permutation, [9], {"cycles": 3}),
        (
            "composition -4 --parts 5 --min-part -3 --max-part 2",
            xs.composition,
            [-4],
            {"parts": 5, "min_part": -3, "max_part": 2},
        ),
        ("composition 1e30 --parts 3", xs.composition, [10**30], {"parts": 3}),
        (
            "conditioned-sum 9 Geometric:1,0.5 binomial:3,4:1/3",
            xs.conditioned_sum,
            [[xs.laws.Geometric([1, 0.5]), xs.laws.Binomial([3, 4], "1/3")], 9],
            {},
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_arrays_are_the_library_s(run, line, sampler, arguments, keywords):
    samples = sampler(*arguments, **keywords, rng=1, size=3)
    assert run(f"{line} --seed 1 --size 3").out.splitlines() == [" ".join(map(str, each)) for each in samples]


def test_an_automaton_is_the_library_s(run, tmp_path):
    sample, line = xs.automaton(5, 3, minimal=True, rng=1), "automaton 5 --letters 3 --minimal --seed 1"
    fields = json.loads(run(f"{line} --format json").out)
    assert xs.Automaton(fields["transitions"], fields["finals"]) == sample
    run(f"{line} -o {tmp_path / 'a.dot'}")
    assert (tmp_path / "a.dot").read_text() == run(f"{line} --format dot").out == sample.to_dot()


def test_a_count_records_its_arguments(run):
    assert (
        run("count motzkin-path 4 --height 1 --format csv").out
        == "family,n,height,count\nmotzkin-path,4,1,12\n"
    )


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("binomial 5", "Missing argument 'P'"),
        ("binomial 5 0.5 --p 0.5", "Repeated argument 'P'"),
        ("binomial 5 1.5", "p must be between 0 and 1"),
        ("binomial 5 nan", "p uses 'nan'"),
        ("poisson -1", "mean must be at least 0"),
        ("choice", "Missing argument"),
        ("choice 1 -1", "weights[1] must be at least 0"),
        ("choice 100,200", "separated by spaces"),
        ("poisson -pi", "mean must be at least 0, not '-pi'"),
        ("choice 0 0", "weights must not all be 0"),
        ("hypergeometric 1 x 1", "NBAD must be an integer"),
        ("motzkin-path 3 --height 4", "height must be at most n = 3"),
        ("dyck-path 1e15", "lower n"),
        ("dyck-path 3 --height 1", "--height"),
        ("from-ratio '(m+1)/5' 10", "above 1 at m = 5"),
        ("partition 29 --allowed 6,10,15", "there is no partition of 29 with allowed=[6, 10, 15]"),
        ("partition 9 --allowed 1..x", "each size in --allowed must be an integer"),
        ("partition 9 --allowed 1,2..1e30", "2^24 items"),
        ("partition 9 --parts 2 --method rejection", "method 'rejection' cannot honour parts"),
        ("count partition 9 --odd --bits 5", "--bits cannot honour --odd"),
        ("core 5", "Missing argument 'K'"),
        ("conditioned-sum 3 normal:1", "a law must be bernoulli:P"),
        ("conditioned-sum 3 bernoulli:0.5,2", "p[1] must be between 0 and 1"),
        ("conditioned-sum 3 bernoulli:0.5", "total must be between 0 and 1"),
        ("permutation 3 --cycles 4", "cycles must be between 1 and n = 3"),
        ("permutation 3 --format dot", "--format"),
        ("permutation 3 -o a.dot", "cannot write '.dot' files"),
        ("count poisson 3", "No such command"),
        *((f"partition 9 --allowed 2,{item}", f"1..9:2, not '{item}'") for item in ("1:5", "9..5", "9-4")),
        ("partition 2000 --allowed 1..1,500", "ambiguous at '1..1,500'"),
        ("conditioned-sum 3 Poisson:1/E", "bits, not '1/E'"),
        ("partition 9 -odd", "Did you mean '--odd'?"),
        ("count motzkin-path 9 -height=2", "Did you mean '--height'?"),
        ("partition 9 --certificate --odd", "--certificate needs a file name, not '--odd'"),
        ("partition 9 -o --odd", "-o needs a file name"),
        ("partition 9 --odd -o a.parquet/", "a folder holds one streamed partition"),
        ("partition 9 --size 2 --seed 1 -o a.parquet/", "a folder holds one streamed partition"),
        ("audit partition 1e30 --parts 1e30", "of memory"),
        ("count automaton 2 --letters 1e12", "more than a thousand years"),
        ("permutation 100 --size 1e12 --seed 1 -o a.npz", "an archive of 1000000000000 samples needs"),
        ("partition 100 --size 1e12 --seed 1 -o a.parquet", "file of 1000000000000 samples needs"),
        ("partition 2^44 --size 1e12 --seed 1 -o a.parquet", "file of 1000000000000 samples needs"),
    ],
)
def test_bad_input_gets_one_line_and_status_two(run, line, words):
    out, err = run(line, 2)
    assert (out, err.count("\n")) == ("", 1)
    assert words in err
    assert os.listdir() == []


@pytest.mark.parametrize("group", ["", "count", "audit"])
def test_no_summary_is_cut_short(run, group):
    assert not re.search(r"[a-zA-Z,]\.\.\.$", run(f"{group} --help").out.partition("Commands:")[2], re.M)
