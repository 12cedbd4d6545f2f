"""The verifier's reading of scheme 1, piece by piece, against brute force and against the sampler's."""

import hashlib
import random
from fractions import Fraction
from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest
from flint import ctx
from support import p, partitions_of

import exactsample as xs
from exactsample.certificates import digests, scheme
from exactsample.kernel import streams
from exactsample.partitions.self_similar import coins, proposal
from exactsample.partitions.self_similar.levels import acceptance, best_half_life, peak_exponent
from exactsample.randomness.chooser import BitChooser
from exactsample.verifier import balls, blocks, compiled, levels, output
from exactsample.verifier.bits import Stream

KEY = bytes(range(32))


def test_a_stream_is_the_kernels_however_it_is_read():
    ours, theirs, pick = Stream(KEY, 2**40 + 3), streams.BitStream.keyed(KEY, 2**40 + 3), random.Random(1)
    for k in (pick.choice((0, 1, 7, 8, 63, 200, 40_001)) for _ in range(200)):
        assert ours.take(k) == theirs.take(k)


@pytest.mark.parametrize(("m", "h"), [(1025, 18), (3000, 30), (1025, 3), (1025, 5), (1025, 7), (1025, 60)])
def test_the_least_peak_is_the_least_for_every_r(m, h):
    """t(r) <= 1 if and only if p(r // 2)^h <= 2^(r + L), which integers decide."""
    needs = [(p(r // 2) ** h - 1).bit_length() - r for r in range(m + 1)]
    least, r = levels.least_peak(m, h)
    assert least == max(needs) == needs[r]


def test_the_partition_numbers_are_log_concave_from_where_the_search_begins():
    assert [j for j in range(24, 2000) if p(j) ** 2 <= p(j - 1) * p(j + 1)] == [levels._LOG_CONCAVE_FROM]


@pytest.mark.parametrize("m", [1025, 4321, 10**6, 2**50, 2**63, 2**90 + 1, 2**112])
def test_the_tuning_is_the_samplers_and_its_peak_is_high_enough(m):
    h = levels.half_life(m)
    assert (h, levels.peak(h)) == (best_half_life(m), peak_exponent(h))
    assert 0 <= levels.peak(h) - levels.least_peak(m, h)[0] <= 2


def scripted(script):
    return streams.BitStream.fetching(iter([int(script.ljust(400, "0"), 2).to_bytes(50)]).__next__)


@pytest.mark.parametrize("agreed", [0, 31, 63, 64, 65, 200])
def test_u_may_agree_with_its_threshold_for_any_number_of_bits(agreed):
    h = best_half_life(10**6)
    target = format(acceptance(500_001, h, 1000).bracket(300)[0], "0300b")
    script = target[:agreed] + "10"[int(target[agreed])]
    decision = levels.decide(scripted(script), 500_001, h, levels.peak(h))
    assert (decision.u, decision.accepted) == (script, target[agreed] == "1")
    assert decision.lo == int(target[: decision.bits], 2) == decision.hi - 1
    written = decision._asdict() | {"lo": str(decision.lo), "hi": str(decision.hi)}
    assert scheme._decide(scripted(script), 500_001, h) == written


@pytest.mark.parametrize(("m", "start"), [(1025, 0), (1025, 500), (12_000, 6000)])
def test_a_dyadic_threshold_is_met_exactly(m, start):
    h = best_half_life(m)
    r = next(r for r in count(start) if (r + levels.peak(h)) % h == 0)
    t = Fraction(p(r // 2), 2 ** ((r + levels.peak(h)) // h))
    script = format(t.numerator, f"0{t.denominator.bit_length() - 1}b")
    decision = levels.decide(scripted(script), r, h, levels.peak(h))
    assert (decision.u, decision.accepted) == (script, False)
    assert decision.lo == decision.hi == t * 2**decision.bits
    assert scheme._decide(scripted(script), r, h)["u"] == script


def test_a_proposal_that_overshoots_is_rejected_without_a_bit():
    assert levels.decide(None, -1, 18, 400) == ("", 64, 0, 0, False)


@pytest.mark.parametrize("m", [0, 1, 2, 12])
def test_ranks_follow_the_lexicographic_order(m):
    found = [tuple(sorted(levels.rest(m, rank).elements(), reverse=True)) for rank in range(p(m))]
    assert found == list(partitions_of(m))


@pytest.mark.parametrize("m", [1025, 10**7, 2**63 + 5, 2**80])
def test_any_block_has_the_samplers_heads(m):
    ours, layout = blocks.Proposal(0, 0, m, best_half_life(m), KEY), coins.CoinLayout.of(m, best_half_life(m))
    for block in {ours.block_of(8 * ours.h), ours.block_of(12 * ours.h), ours.last_block}:
        found = sorted(blocks.heads(ours, block))
        if block == ours.last_block:
            chooser = BitChooser(streams.BitStream.keyed(KEY, block), may_key=False)
            assert found == list(coins.toss_block(chooser, layout, block))
        else:
            copies, tossed = np.zeros(blocks.BLOCK, np.uint8), compiled.toss(ours, range(block, block + 1))
            compiled.add_heads(copies, tossed, block, block, 1)
            assert found == (np.flatnonzero(copies) + block * blocks.BLOCK).tolist() != []


def test_a_coin_reads_on_for_as_long_as_it_ties():
    wanted = [coins.exact_digit(18, 200, 11, place) for place in range(1, 31)]
    for step in (-1, 1):
        stream = SimpleNamespace(take=lambda _, left=iter([*wanted[:-1], wanted[-1] + step]): next(left))  # noqa: B008
        assert blocks._coin(stream, 18, 200, 11, place=1) == (step < 0)


def test_the_kernel_gets_the_same_roots_from_arb():
    assert compiled._roots_of_two() == proposal.roots_of_two()


def test_the_precision_of_arb_is_put_back():
    before = ctx.prec
    assert balls.floor(lambda: balls.two_to_the(1001, 2)) ** 2 // 2**990 == 2**11 - 1
    assert ctx.prec == before


def described(pieces, n):
    return output.output_of(map(output.share_of, output.groups_of(pieces, n)))


def test_the_output_does_not_depend_on_the_pieces_or_their_type():
    sample = xs.partition(10**11, rng=1)
    sizes, counts = sample.sizes, sample.multiplicities
    pieces = [(sizes[:999].astype(object), counts[:999].astype(object)), (sizes[999:], counts[999:])]
    found = {name: str(value) for name, value in described(pieces, sample.n).items()}
    assert found == digests.describe_stream(xs.partition_stream(10**11, rng=1))


def test_numbers_from_two_to_the_63_are_hashed_in_their_long_form():
    def digest(*groups):
        return hashlib.sha256(b"".join(hashlib.sha256(group).digest() for group in groups)).hexdigest()

    def short(number):
        return number.to_bytes(8, "little")

    def long(number):
        return b"\xff" * 8 + number.to_bytes(16, "little")

    sizes, counts = np.array([[1, 2, 2**63 - 1, 2**63], [2**63, 2**63 - 1, 3, 1]], object)
    assert described([(sizes, counts)], 2**70) == {
        "n": 7 * 2**63 - 5,
        "num_parts": 2**64 + 3,
        "num_sizes": 4,
        "largest": 2**63,
        "sizes_sha256": digest(short(1) + short(2), short(2**63 - 1), long(2**63)),
        "multiplicities_sha256": digest(long(2**63) + short(2**63 - 1), short(3), short(1)),
    }
    assert digests._combined(digests._shares([(sizes, counts)])) == {
        name: str(value) for name, value in described([(sizes, counts)], 2**70).items()
    }
