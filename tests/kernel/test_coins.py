"""The kernel's coins against their twin: the same heads, from the same number of bits."""

import random

import flint
import numpy as np
import pytest
from support import arb_precision, binary, head_prefix

import exactsample as xs
from exactsample.kernel import partition_coins, streams
from exactsample.partitions.self_similar import coins, proposal
from exactsample.partitions.self_similar.coins import CoinLayout
from exactsample.partitions.self_similar.levels import best_half_life
from exactsample.randomness.chooser import BitChooser
from exactsample.randomness.sources import chooser_of

WIDTHS = streams.vector_widths()
ROW = partition_coins.ROW


def in_kernel(layout, block, bits, width, exact_digit=None):
    kernel = proposal.coin_kernel(layout, width)
    if exact_digit:
        kernel = partition_coins.CoinKernel(layout, proposal.roots_of_two(), exact_digit, width)
    start = block * layout.block_size
    rows = -(-(min(layout.dense_stop, start + 2**20) - start) // ROW) if block == layout.last_block else 0
    bitmap = np.full(max(layout.block_size, rows * ROW) // 64, 2**64 - 1, np.uint64)
    total, sparse, keyed_bits = kernel.toss(bits, block, block + 1, bitmap)
    stop = (
        layout.dense_stop if block == layout.last_block else min(layout.dense_stop, start + layout.block_size)
    )
    written = bitmap[: max(0, -(-(stop - start) // ROW)) * ROW // 64]
    heads = [start + int(k) for k in np.flatnonzero(np.unpackbits(written.view(np.uint8), bitorder="little"))]
    heads += np.frombuffer(sparse, np.int64).tolist()
    assert total == sum(heads)
    return heads, keyed_bits


def assert_agree_on_key(layout, block, seed):
    key = random.Random(seed).randbytes(32)
    stream = streams.BitStream.keyed(key, block)
    expected = list(coins.toss_block(BitChooser(stream, may_key=False), layout, block))
    for width in WIDTHS:
        assert in_kernel(layout, block, key, width) == (expected, stream.bits_read)
    return expected


def assert_agree_on_script(layout, block, script):
    """Returns the heads, and the digits that the kernel had to ask for in arbitrary precision."""
    twin = xs.ScriptedSource(script, then=1)
    expected = list(coins.toss_block(chooser_of(twin), layout, block))
    asked = []

    def exact_digit(index, scale, place):
        asked.append((index, place))
        return coins.exact_digit(layout.half_life, index, scale, place)

    for width in WIDTHS:
        asked.clear()
        source = xs.ScriptedSource(script, then=1)
        assert in_kernel(layout, block, chooser_of(source).stream, width, exact_digit)[0] == expected
        assert source.bits_used == twin.bits_used
    return expected, asked


def test_every_root_of_two_is_the_floor():
    roots = np.frombuffer(proposal.roots_of_two(), np.uint32).reshape(4, 256)
    with arb_precision(200):
        for (place, digit), root in np.ndenumerate(roots):
            exact = flint.arb(2) ** (31 - flint.arb(digit) / 256 ** (place + 1))
            assert int(root) <= exact < int(root) + 1


def test_fixed_point_bounds_hold_and_are_tight():
    pick = random.Random(1)
    for _ in range(600):
        half_life = pick.randrange(1, 2 ** pick.randrange(1, 50))
        kernel = proposal.coin_kernel(CoinLayout.of(2**63 - 1, half_life))
        for octave in (0, 1, 7, pick.randrange(8, 40), pick.randrange(40, 130)):
            for rest in (0, half_life - 1, *(pick.randrange(half_life) for _ in range(4))):
                index = max(1, octave * half_life + rest)
                for scale in (0, min(octave, 63), pick.randint(0, min(octave, 63))):
                    low, high = kernel.threshold_bounds(index, scale)
                    assert low <= head_prefix(half_life, index, scale, 32) <= high <= low + 20


@pytest.mark.parametrize("n", [*range(1, 20), 63, 64, 65, 100, 1000, 12345, 10**6])
def test_whole_proposals_on_ordinary_seeds(n):
    for seed in range(20 if n < 2000 else 2):
        assert_agree_on_key(CoinLayout.of(n, best_half_life(n)), 0, seed)


@pytest.mark.parametrize("n", [10**7, 10**9, 2**50, 2**63 - 1])
@pytest.mark.parametrize("octaves", [0, 1, 3.3, 7.9999999, 8, 9, 12, 32])
def test_single_blocks_of_large_proposals(n, octaves):
    half_life = best_half_life(n)
    layout = CoinLayout(n, half_life, 8 * half_life, ROW, 32 * half_life // ROW)
    assert_agree_on_key(layout, int(octaves * half_life) // ROW, seed=n)


@pytest.mark.parametrize("n", [10**6, 2**50, 2**63 - 1])
def test_a_last_block_with_many_heads(n):
    half_life = best_half_life(n)
    first = max(half_life.bit_length() - 8, 1) * half_life // ROW + 1 if n > 10**6 else 0
    heads = assert_agree_on_key(CoinLayout(n, half_life, 2, ROW, first), first, seed=3)
    assert len(heads) > 100


def test_a_sum_of_heads_beyond_64_bits():
    start = 2**62
    heads = assert_agree_on_key(
        CoinLayout(start + 500, 2**62, start + 400, ROW, start // ROW), start // ROW, 1
    )
    assert sum(heads) > 2**68


@pytest.mark.parametrize("shared", [0, 1, 2, 3, 4, 5, 8, 40])
@pytest.mark.parametrize("step", [-1, 1])
@pytest.mark.parametrize(
    ("half_life", "start"), [(37, 0), (5000, ROW), (2**24 + 5, 2**24), (2**40 + 1, 2**42)]
)
def test_dense_ties_of_every_length(half_life, start, step, shared):
    """U shares some digits with t, then is one lower or higher: each step of escalation gets a turn."""
    first, stop = max(start, 2), start + 130
    index = next(
        i for i in range(start + 70, stop) if head_prefix(half_life, i, 0, 8 * shared + 8) + step >= 0
    )
    digits = binary(head_prefix(half_life, index, 0, 8 * shared + 8) + step, 8 * shared + 8)
    script = "1" * 8 * (index - first) + digits[:8] + "1" * 8 * (stop - index - 1) + digits[8:]
    layout = CoinLayout(stop - 1, half_life, stop, ROW, start // ROW)
    heads, asked = assert_agree_on_script(layout, start // ROW, script)
    assert heads == ([index] if step < 0 else [])
    if shared <= 1:
        assert not asked
    if shared in (5, 8, 40):
        assert asked[-1][0] == index
        assert asked[-1][1] >= shared


@pytest.mark.parametrize("shared", [0, 1, 2, 3, 4, 5, 40])
@pytest.mark.parametrize("step", [-1, 1])
@pytest.mark.parametrize(("half_life", "scale"), [(1000, 9), (2**24 + 5, 20), (2**56 + 1, 60)])
def test_sparse_ties_of_every_length(half_life, scale, step, shared):
    block = (scale * half_life + half_life // 8) // ROW + 1
    scale, index = min(block * ROW // half_life, (block * ROW + 77).bit_length()), block * ROW + 77
    digits = binary(head_prefix(half_life, index, scale, 8 * shared + 8) + step, 8 * shared + 8)
    script = 2 * binary(77, scale) + digits  # an offset, a draw that does not descend, and U
    heads, asked = assert_agree_on_script(CoinLayout(index, half_life, 2, ROW, block), block, script)
    assert heads == ([index] if step < 0 else [])
    if shared >= 5:
        assert asked[-1][1] >= shared


@pytest.mark.parametrize("step", [-1, 1])
@pytest.mark.parametrize("half_life", [37, 700, 9000])
def test_near_ties_at_every_index_of_several_groups(half_life, step):
    """A group's bounds must hold up to its very ends."""
    indices = range(2, 8 * 37 if half_life == 37 else 600)
    digits = [binary(head_prefix(half_life, index, 0, 24) + step, 24) for index in indices]
    shared = [
        each[:16] == binary(head_prefix(half_life, i, 0, 16), 16)
        for i, each in zip(indices, digits, strict=True)
    ]
    firsts = "".join(each[:8] for each in digits)
    script = firsts + "".join(each[8 : 24 if tied else 16] for each, tied in zip(digits, shared, strict=True))
    heads, _ = assert_agree_on_script(CoinLayout(indices[-1], half_life, indices.stop, ROW, 0), 0, script)
    assert heads == (list(indices) if step < 0 else [])


def test_a_threshold_at_the_edge_of_a_digit():
    """Where t is within rounding of a multiple of 1/256, even the first digit needs arbitrary precision."""
    half_life = 2**40
    with arb_precision(200):
        edge = int((flint.arb(3).log() / flint.arb(2).log() * half_life).floor().unique_fmpz())  # t = 1/4
    start = edge // ROW * ROW
    script = "1" * 8 * (edge - start) + binary(63, 8) + binary(64, 8)
    layout = CoinLayout(edge + 1, half_life, edge + 2, ROW, edge // ROW)
    assert assert_agree_on_script(layout, edge // ROW, script) == ([edge], [(edge, 1), (edge + 1, 1)])


@pytest.mark.parametrize("bit", "01")
@pytest.mark.parametrize("n", [5, 300, 10**5])
def test_long_runs_of_one_bit(n, bit):
    heads, _ = assert_agree_on_script(CoinLayout.of(n, best_half_life(n)), 0, bit * 20_003)
    assert (heads[:3] == [2, 3, 4]) == (bit == "0")


def test_the_far_tail_reaches_n_itself():
    n, half_life = 10**5, best_half_life(10**5)
    block = 32 * half_life // ROW + 1
    scale = n.bit_length()
    script = 2 * binary(n - block * ROW, scale) + "0" * (n // half_life + 8)
    assert assert_agree_on_script(CoinLayout(n, half_life, 2, ROW, block), block, script)[0] == [n]


def test_misuse_is_refused():
    layout = CoinLayout.of(10**6, 540)
    with pytest.raises(ValueError, match="too short"):
        proposal.coin_kernel(layout).toss(bytes(32), 0, 1, np.empty(64, np.uint64))
    with pytest.raises(ValueError, match="no such blocks"):
        proposal.coin_kernel(layout).toss(bytes(32), 0, 2, np.empty(128, np.uint64))
    with pytest.raises(ValueError, match="whole rows"):
        proposal.coin_kernel(layout._replace(block_size=100))
    with pytest.raises(ValueError, match="no such blocks"):  # the last block would pass an int64
        proposal.coin_kernel(layout._replace(n=2**63)).toss(bytes(32), 0, 1, np.empty(128, np.uint64))
    with pytest.raises(ValueError, match="before 64 half-lives"):
        proposal.coin_kernel(layout._replace(n=2**63, last_block=2**20))
