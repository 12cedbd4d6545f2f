import copy
import json
import random
import shutil
from collections import Counter
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import exactsample as xs
from exactsample.cli.main import main
from exactsample.partitions.self_similar import keyed_proposal, proposal
from exactsample.partitions.self_similar.coins import CoinLayout
from exactsample.runtime.workers import Workers
from exactsample.verifier import compiled, output
from exactsample.verifier.checks import Verifier

STORED = Path(__file__).parents[1] / "stored"


@pytest.fixture
def run(run):
    return lambda line, status=0: "".join(run(line, status))


@pytest.mark.parametrize(
    ("seed", "n", "suffix"),
    [
        ("1", 0, "csv"),
        ("2", 1, "csv"),
        ("4", 1024, "json"),
        ("5", 1025, "npz"),
        ("2^256-1", 5000, "json"),
        ("2^256", 5000, "csv"),
        ("2^300+5", 10**6, "npz"),
        ("1", 3 * 10**8, "parquet"),  # two blocks
        ("2", 4 * 10**9, "parquet"),  # five, and the rows reach into the second
        ("3", 10**12, "parquet/"),  # several blocks in a stretch
    ],
)
def test_a_certificate_verifies_with_its_data(seed, n, suffix, run):
    run(f"partition {n} --seed {seed} --certificate c.json -o a.{suffix}")
    report = run(f"verify c.json a.{suffix} --full --block-seed 1 --expect-seed {seed} --expect-n {n}")
    words = [line.partition(":")[0] for line in report.splitlines()]
    assert words == ["n", "seed", *["checked"] * 6, "verified"]


def test_plain_python_alone_confirms_every_sum(run, monkeypatch):
    run("partition 10^10 --seed 2 --certificate c.json -o a.npz")
    monkeypatch.delattr(compiled, "toss")
    total = Path("c.json").read_text().count('"key"')
    assert f"decisions of {total} proposals" in run("verify c.json a.npz --blocks 10^9")


def test_other_processes_can_share_the_checks(processes):
    document, before = json.loads((STORED / "v1-certificate.json").read_text()), processes.tasks
    verifier = Verifier(1, 10**10, document, Workers(None, False, processes))
    assert "2 random blocks" in verifier.check_blocks(2, random.Random(1))
    assert "by the sampler's kernel" in verifier.check_everything()
    assert processes.tasks > before


def test_n_and_the_seed_come_first_and_can_be_expected(run):
    run("partition 5000 --seed 7 --certificate c.json")
    opening = "n: 5000\nseed: 7\n"
    assert (
        run("verify c.json --expect-seed 42 --full", 1)
        == opening + "FAILED: seed is 7, and 42 was expected\n"
    )
    assert run("verify c.json --expect-seed 0", 1) == opening + "FAILED: seed is 7, and 0 was expected\n"
    assert run("verify c.json --expect-n 0", 1) == opening + "FAILED: n is 5000, and 0 was expected\n"


def test_the_old_name_of_the_block_seed_works_and_says_what_it_means(run):
    line = f"verify {STORED / 'v1-certificate.json'} --blocks 3"
    report, _, warning = run(f"{line} --seed 42").partition("exactsample: warning: ")
    assert report == run(f"{line} --block-seed 42") != run(f"{line} --block-seed 43")
    assert "give --expect-seed" in warning
    assert "they differ" in run(f"{line} --seed 1 --block-seed 2", 2)


def test_it_says_what_it_did_not_check(run):
    seed = run("partition 10^5 --certificate c.json").split("seed: ")[1].strip()
    assert json.loads(Path("c.json").read_text())["seed"] == seed
    report = run("verify c.json")
    assert (report.count("not checked: "), "verified" in report) == (2, False)


def test_the_certificates_of_scheme_one_still_verify(run):
    run(f"verify {STORED / 'v1-certificate.json'} --full --blocks 2 --block-seed 1")
    run(f"verify {STORED / 'v1-parts-certificate.json'} {STORED / 'v1-parts.parquet'} --full")
    run("partition 10^10 --seed 1 --certificate c.json")
    assert Path("c.json").read_bytes() == (STORED / "v1-certificate.json").read_bytes()


def leaves(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for step in value if isinstance(value, dict) else range(len(value)):
            yield from leaves(value[step], (*path, step))


def altered(value):
    if isinstance(value, dict | list):
        return value | {"more": "1"} if isinstance(value, dict) else [*value, value[-1]]
    if isinstance(value, str):
        return value[:-1] + ("1" if value.endswith("0") else "0")
    return not value if isinstance(value, bool) else value + 1


def test_every_altered_or_missing_field_is_caught(run):
    run("partition 30000 --seed 1 --certificate c.json")
    true = json.loads(Path("c.json").read_text())
    assert not all(each["accepted"] for level in true["levels"] for each in level["proposals"])
    for *path, last in list(leaves(true))[1:]:
        for is_removed in (False, True):
            place = forged = copy.deepcopy(true)
            for step in path:
                place = place[step]
            place[last] = altered(place[last])
            if is_removed:
                del place[last]
            Path("d.json").write_text(json.dumps(forged))
            assert main(["verify", "d.json", "--full", "--blocks", "0"]) in (1, 2), (*path, last)


def test_every_field_has_its_type_checked_without_full(run):
    run("partition 2000 --seed 1 --certificate c.json")
    true = json.loads(Path("c.json").read_text())
    for *path, last in list(leaves(true))[1:]:
        for wrong in ("banana", None, "-1", [[]], "\u0661", "1\n", 7.5):
            place = forged = copy.deepcopy(true)
            for step in path:
                place = place[step]
            place[last] = wrong
            Path("d.json").write_text(json.dumps(forged))
            assert main(["verify", "d.json", "--blocks", "0"]) in (1, 2), (*path, last, wrong)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"largest": "banana"}, "output.largest must be a decimal number in quotes, not 'banana'"),
        (
            {"largest": [[[[["9"] * 6] * 6] * 6] * 6] * 6},
            "output.largest must be a decimal number in quotes, not [[[...],",
        ),
        ({"largest": "0012"}, "output.largest must be a decimal number"),
        ({"largest": "2001"}, "no partition of n has"),
        ({"num_parts": "1"}, "no partition of n has"),
        ({"num_sizes": "0"}, "no partition of n has"),
        ({"n": "9" * 5000}, "output.n is about 2^16609, and should be 2000"),
        ({"\nverified\n": "1"}, r"output.\nverified\n does not belong"),
    ],
)
def test_an_impossible_output_is_named(change, words, run):
    run("partition 2000 --seed 1 --certificate c.json")
    forged = json.loads(Path("c.json").read_text())
    Path("d.json").write_text(json.dumps(forged | {"output": forged["output"] | change}))
    assert run("verify d.json", 1).splitlines()[-1].startswith(f"FAILED: {words}")


@pytest.mark.parametrize(
    ("change", "words"), [(-1, "passes 1.00,"), (-1082, "passes 3.99,"), (1, "and should")]
)
def test_a_wrong_peak_is_named_with_its_harm(change, words, run):
    run("partition 10^6 --seed 1 --certificate c.json")
    forged = json.loads(Path("c.json").read_text())
    forged["levels"][0]["peak"] = str(int(forged["levels"][0]["peak"]) + change)
    Path("d.json").write_text(json.dumps(forged))
    assert words in run("verify d.json", 1)


def test_sums_that_are_wrong_but_agree_with_each_other_are_caught_by_replay(run):
    forged = json.loads((STORED / "v1-certificate.json").read_text())
    stretches = forged["levels"][0]["proposals"][0]["stretches"]
    stretches[1:3] = str(int(stretches[1]) + 1), str(int(stretches[2]) - 1)
    Path("d.json").write_text(json.dumps(forged))
    run("verify d.json --blocks 0")
    assert "FAILED: levels[0].proposals[0].stretches[1] is" in run("verify d.json --blocks 0 --full", 1)
    assert "FAILED: levels[0].proposals[0].stretches[1] is" in run("verify d.json --blocks 99", 1)


def test_a_fault_of_the_kernel_that_both_sides_share_is_caught_in_plain_python(run, monkeypatch):
    def faulty(layout):
        def toss(key, first, stop, bitmap):
            return kernel.toss(key[::-1] if first < layout.last_block else key, first, stop, bitmap)

        kernel = proposal.coin_kernel(layout)
        return SimpleNamespace(toss=toss)

    monkeypatch.setattr(keyed_proposal, "_kernel", faulty)
    monkeypatch.setattr(compiled, "_kernel", lambda m, h, _: faulty(CoinLayout.of(m, h)))
    run("partition 3e8 --seed 1 --certificate c.json")
    assert "tossed by the sampler's kernel" in run("verify c.json --full --blocks 0")
    assert "FAILED" in run("verify c.json --blocks 99", 1)


@pytest.mark.parametrize("change", [{1: 3, 3: -1}, {1: 1}, {10**40: 1}, {1: -1, 2: 2, 3: -1}])
def test_altered_data_is_caught(change, run):
    run("partition 10^6 --seed 1 --certificate c.json")
    counts = xs.partition(10**6, rng=1).to_dict()
    xs.save(
        xs.Partition(counts | {size: counts.get(size, 0) + more for size, more in change.items()}), "a.csv"
    )
    assert "FAILED: the data" in run("verify c.json a.csv --blocks 0", 1)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("copied", "again.pq is not one of its parts"),
        ("nested", "more is not one of its parts"),
        ("manifest", "add up to 5000 and n is 5001"),
        ("n.parquet", "add up to 5000 and n is 5001"),
        ("kind.parquet", "holds 'tree'"),
        ("columns.parquet", "more than one column size"),
    ],
)
def test_what_lies_beside_the_right_rows_is_checked_too(data, words, run):
    run("partition 5000 --seed 1 --certificate c.json -o a.parquet/")
    shutil.copy("c.json", "a.parquet")
    run("verify c.json a.parquet --full --blocks 0")
    part, manifest = "a.parquet/part-00000.parquet", Path("a.parquet/_exactsample.json")
    table = pq.read_table(part).replace_schema_metadata()
    for name, kind in (("n.parquet", "partition"), ("kind.parquet", "tree")):
        facts = {"format": f"exactsample.{kind}", "version": 1, "n": "5001" if name[0] == "n" else "5000"}
        pq.write_table(table.replace_schema_metadata({"exactsample": json.dumps(facts)}), name)
    pq.write_table(
        table.select([1, 1, 0]).rename_columns(["size", "multiplicity", "Size"]), "columns.parquet"
    )
    for name in ("copied", "nested", "manifest"):
        shutil.copytree("a.parquet", name)
    Path("nested/more").mkdir()
    shutil.copy(part, "nested/more")
    shutil.copy(part, "copied/again.pq")
    Path("manifest", manifest.name).write_text(manifest.read_text().replace('"5000"', '"5001"'))
    assert words in run(f"verify c.json {data} --full --blocks 0", 2)
    with pytest.raises(xs.ExactSampleError, match=words):
        xs.load(data)


def forge(counts):
    """Other data, and the certificate with that data's summary and digests."""
    xs.save(other := xs.Partition(dict(+Counter(counts))), "a.npz")
    groups = output.groups_of([(other.sizes, other.multiplicities)], other.n)
    described = {name: str(value) for name, value in output.output_of(map(output.share_of, groups)).items()}
    Path("d.json").write_text(json.dumps(json.loads(Path("c.json").read_text()) | {"output": described}))


def drawn(n, run):
    """The multiplicities of a certified draw, its number of levels, and the size of its rest."""
    run(f"partition {n} --seed 1 --certificate c.json")
    true = json.loads(Path("c.json").read_text())
    return Counter(xs.partition(n, rng=1).to_dict()), len(true["levels"]), int(true["rest"]["n"])


@pytest.mark.parametrize("n", [2, 1000, 1025, 10**6, 10**10])
def test_data_with_another_rest_is_caught_whatever_its_digests(n, run):
    counts, levels, rest = drawn(n, run)
    heads = Counter({size: count % 2**levels for size, count in counts.items()})
    others = [heads + Counter(other) for other in ({1: rest << levels}, {rest: 1 << levels})]
    for other in (each for each in others if each != counts):
        forge(other)
        assert "does not end in the partition" in run("verify d.json a.npz --blocks 0", 1)
    forge(counts)
    run("verify d.json a.npz --blocks 0")


@pytest.mark.parametrize("n", [1025, 10**6, 10**10])
def test_data_with_other_sums_is_caught_whatever_its_digests(n, run):
    drawn(n, run)
    forge(xs.partition(n, rng=2).to_dict())
    assert "the data makes levels[0].proposals[" in run("verify d.json a.npz --blocks 0", 1)


def test_heads_that_move_between_stretches_are_caught_whatever_the_digests(run):
    counts, _, _ = drawn(10**10, run)
    far = next(size for size in range(2**18, 2**19) if counts[size] % 2)
    half = next(
        size for size in range(2, far) if counts[size] % 2 == counts[far - size] % 2 == 0 < 2**18 - far + size
    )
    counts.update({far: -1, half: 1, far - half: 1})
    forge(counts)
    assert ".stretches[0] " in run("verify d.json a.npz --blocks 0", 1)


def test_heads_that_keep_their_sum_are_caught_by_a_random_block(run):
    counts, _, _ = drawn(10**6, run)
    up, down = (
        next(size for size in sizes if counts[size] % 2 and not counts[size + step] % 2)
        for sizes, step in ((range(100, 500), 1), (range(600, 900), -1))
    )
    counts.update({up: -1, up + 1: 1, down: -1, down - 1: 1})
    forge(counts)
    assert "not checked: the other sums" in run("verify d.json a.npz --blocks 0")
    assert "differs from block 0 of level 0" in run("verify d.json a.npz --blocks 20", 1)
    assert "FAILED: output." in run("verify d.json a.npz --blocks 0 --full", 1)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("partition 99 --certificate c.json --odd", "cannot honour --odd"),
        ("partition 99 --certificate c.json --system-bits", "cannot honour --system-bits"),
        ("partition 99 --certificate c.json --size 2", "cannot honour --size"),
        ("partition 99 --certificate c.json --method table", "cannot honour --method"),
        ("partition 99 --certificate c.json -o c.json", "different files"),
        ("partition 2^70 --certificate no/c.json", "folder does not exist"),
        ("verify missing.json", "cannot read 'missing.json'"),
        (f"verify {STORED / 'v1-automaton.json'}", "not a certificate"),
        (
            f"verify {STORED / 'v1-certificate.json'} {STORED / 'v1.csv'} --blocks 0",
            "does not hold one partition",
        ),
    ],
)
def test_bad_input_is_named(line, words, run):
    assert words in run(line, 2)


def test_a_long_number_inside_a_list_is_described(run):
    Path("c.json").write_text('{"format": [' + "9" * 5000 + "]}")
    assert "it holds [about 2^16609], and not a certificate" in run("verify c.json", 2)


def test_rows_with_no_parts_are_passed_over(run):
    run("partition 5000 --seed 1 --certificate c.json -o a.parquet")
    table = pq.read_table("a.parquet")
    empty_row = pa.Table.from_pylist([{"size": 4999, "multiplicity": 0}], table.schema)
    pq.write_table(pa.concat_tables([table, empty_row]), "b.parquet")
    run("verify c.json b.parquet")


def test_the_time_of_plain_blocks_counts_towards_the_limit(run, monkeypatch):
    monkeypatch.setattr("exactsample.runtime.effort.MAX_COST", 10**8)
    line = f"verify {STORED / 'v1-certificate.json'} --blocks"
    assert "lower --blocks" in run(f"{line} 10^9", 2)
    run(f"{line} 2 --full")
    run(f"{line} 10^9 --force")


def test_a_lack_of_memory_is_no_mismatch(run, monkeypatch):
    monkeypatch.setattr(Verifier, "check_blocks", Mock(side_effect=MemoryError))
    assert "the memory ran out" in run(f"verify {STORED / 'v1-certificate.json'}", 2)


def test_missing_data_is_noticed_before_any_check(run):
    assert run(f"verify {STORED / 'v1-certificate.json'} a.csv", 2).startswith("exactsample: cannot read")


def test_an_interrupt_in_the_certificate_leaves_no_output(run, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr("exactsample.certificates.writing.describe_stream", interrupt)
    run("partition 10^6 -o a.parquet/ --certificate c.json", 130)
    assert not list(Path().iterdir())
