import copy
import json
import random
import shutil
from pathlib import Path

import pyarrow.parquet as pq
import pytest

import exactsample as xs
from exactsample.certificates import digests, scheme
from exactsample.certificates.verifying import MismatchError, Verifier
from exactsample.cli.main import main
from exactsample.kernel import native
from exactsample.partitions import replay
from exactsample.partitions.self_similar import acceptance, tune
from exactsample.runtime.workers import Workers

STORED = Path(__file__).parents[1] / "stored"


@pytest.fixture
def run(run):
    return lambda line, status=0: "".join(run(line, status))


@pytest.mark.parametrize(("n", "suffix"), [(0, "csv"), (1024, "json"), (1025, "npz"), (10**10, "parquet")])
def test_a_certificate_verifies_with_its_data(n, suffix, run):
    run(f"partition {n} --seed 2^300 --certificate c.json -o a.{suffix}")
    assert xs.load(f"a.{suffix}") == xs.partition(n, rng=2**300)
    report = run(f"verify c.json a.{suffix} --full --blocks 3 --seed 1").splitlines()
    assert [line.partition(":")[0] for line in report] == ["checked"] * 4 + ["verified"]


def test_it_says_what_it_did_not_check(run):
    seed = run("partition 10^5 --certificate c.json").split("seed: ")[1].strip()
    assert json.loads(Path("c.json").read_text())["seed"] == seed
    report = run("verify c.json")
    assert (report.count("not checked: "), "verified" in report) == (2, False)


def test_the_certificates_of_scheme_one_still_verify(run):
    run(f"verify {STORED / 'v1-certificate.json'} --full --blocks 2 --seed 1")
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


def test_sums_that_are_wrong_but_agree_with_each_other_are_caught_by_replay(run):
    forged = json.loads((STORED / "v1-certificate.json").read_text())
    stretches = forged["levels"][0]["proposals"][0]["stretches"]
    stretches[1:3] = str(int(stretches[1]) + 1), str(int(stretches[2]) - 1)
    Path("d.json").write_text(json.dumps(forged))
    run("verify d.json --blocks 0")
    assert "FAILED: levels[0].proposals[0].stretches[1] is" in run("verify d.json --blocks 0 --full", 1)
    verifier = Verifier("d.json")
    verifier.check_decisions()
    verifier._choose_blocks = lambda *_: [(verifier._transcript.proposals[0], 2)]
    with pytest.raises(MismatchError, match=r"stretches\[2\]"):
        verifier.check_blocks(1, random.Random(1), Workers())


def test_a_faulty_kernel_is_caught_by_the_twin(run, monkeypatch):
    toss = replay.Keyed.toss
    monkeypatch.setattr(
        replay.Keyed, "toss", lambda self, blocks: toss(self._replace(key=self.key[::-1]), blocks)
    )
    run("partition 10^6 --seed 1 --certificate c.json")
    run("verify c.json --full --blocks 0")
    assert "FAILED" in run("verify c.json --blocks 1", 1)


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


def test_data_that_matches_a_forged_digest_is_caught_by_the_twin(run):
    run("partition 10^6 --seed 1 --certificate c.json")
    other = xs.partition(10**6, rng=2)
    xs.save(other, "a.npz")
    output = digests.describe_pieces([(other.sizes, other.multiplicities)])
    Path("d.json").write_text(json.dumps(json.loads(Path("c.json").read_text()) | {"output": output}))
    run("verify d.json a.npz --blocks 0")
    assert "differs from block 0" in run("verify d.json a.npz --blocks 20", 1)


def test_digests_do_not_depend_on_the_pieces_or_their_type():
    sample = xs.partition(10**11, rng=1)
    sizes, counts = sample.sizes, sample.multiplicities
    pieces = [(sizes[:999].astype(object), counts[:999].astype(object)), (sizes[999:], counts[999:])]
    assert digests.describe_pieces(pieces) == digests.describe_stream(xs.partition_stream(10**11, rng=1))


@pytest.mark.parametrize("agreed", [0, 31, 63, 64, 65, 200])
def test_u_may_agree_with_its_threshold_for_any_number_of_bits(agreed):
    half_life = tune(10**6)
    target = format(acceptance(500_001, half_life, 1000).bracket(300)[0], "0300b")
    script = target[:agreed] + "10"[int(target[agreed])]
    chunks = iter([int(script.ljust(400, "0"), 2).to_bytes(50)])
    decision = scheme._decide(native.BitStream.fetching(chunks.__next__), 500_001, half_life)
    assert (decision["u"], decision["accepted"]) == (script, target[agreed] == "1")
    assert int(decision["lo"]) == int(target[: decision["bits"]], 2) == int(decision["hi"]) - 1


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("partition 99 --certificate c.json --odd", "cannot honour --odd"),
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


def test_missing_data_is_noticed_before_any_check(run):
    assert run(f"verify {STORED / 'v1-certificate.json'} a.csv", 2).startswith("exactsample: cannot read")


def test_an_interrupt_in_the_certificate_leaves_no_output(run, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr("exactsample.certificates.writing.describe_stream", interrupt)
    run("partition 10^6 -o a.parquet/ --certificate c.json", 130)
    assert not list(Path().iterdir())
