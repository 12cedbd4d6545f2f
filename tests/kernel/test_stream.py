import random

import pytest

from exactsample.kernel import chacha, streams

WIDTHS = streams.vector_widths()

# ChaCha8 with a 256-bit key: cases 1 and 8 of Strombergson, "Test Vectors for the Stream Cipher ChaCha".
PUBLISHED = [
    ("00" * 32, "00" * 8, "3e00ef2f895f40d67f5bb8e81f09a5a12c840ec3ce9a7f3b181be188ef711a1e"),
    (
        "c46ec1b18ce8a878725a37e780dfb7351f68ed2e194c79fbc6aebee1a667975d",
        "1ada31d5cf688221",
        "838751b42d8ddd8a3d77f48825a2ba752cf4047cb308a5978ef274973be374c9"
        "6ad848065871417b08f034e681fe46a93f7d5c61d1306614d4aaf257a7cff08b"
        "16f2fda170cc18a4b58a2667ed962774af792a6e7f3c77992540711a7a136d7e"
        "8a2f8d3f93816709d45a3fa5f8ce72fde15be7b841acba3a2abd557228d9fe4f",
    ),
]
KEY = bytes(range(32))


def test_portable_width_is_always_there():
    assert WIDTHS[-1] == "portable"


@pytest.mark.parametrize(("key", "nonce", "keystream"), PUBLISHED)
def test_twin_gives_published_keystream(key, nonce, keystream):
    key, nonce = bytes.fromhex(key), int.from_bytes(bytes.fromhex(nonce), "little")
    assert (chacha.block(key, nonce, 0) + chacha.block(key, nonce, 1)).hex().startswith(keystream)


@pytest.mark.parametrize("width", WIDTHS)
@pytest.mark.parametrize(("key", "nonce", "keystream"), PUBLISHED)
def test_kernel_gives_published_keystream(key, nonce, keystream, width):
    nonce = int.from_bytes(bytes.fromhex(nonce), "little")
    data = streams.BitStream.keyed(bytes.fromhex(key), nonce, width=width).take_bytes(1024)
    words = [data[64 * word + 4 * block :][:4] for block in range(2) for word in range(16)]
    assert b"".join(words).hex().startswith(keystream)


@pytest.mark.parametrize("width", WIDTHS)
@pytest.mark.parametrize("batch", [0, 2**28 - 1, 2**50])  # the second carries into the counter's high word
def test_kernel_equals_twin(width, batch):
    stream = streams.BitStream.keyed(KEY, 2**63 + 5, 8192 * batch, width)
    assert stream.take_bytes(3072) == b"".join(chacha.batch(KEY, 2**63 + 5, batch + k) for k in range(3))


@pytest.mark.parametrize("kind", ["keyed", "fetching"])
def test_reads_of_any_length_cut_up_the_same_bits(kind):
    data = b"".join(chacha.batch(KEY, 0, k) for k in range(200))
    text, pick = format(int.from_bytes(data), f"0{8 * len(data)}b"), random.Random(1)
    supply = streams.BitStream.keyed(KEY)
    stream = supply
    if kind == "fetching":
        stream = streams.BitStream.fetching(lambda: supply.take_bytes(pick.choice([1, 3, 8, 1024])))
    position = 0
    while position < len(text) - 30_000:
        count = pick.choice([0, 1, 7, 8, 55, 56, 57, 63, 64, 65, 8191, 8192, 25_000, -position % 8])
        assert stream.take(count) == int("0" + text[position : position + count], 2)
        position += count
        assert stream.bits_read == position


@pytest.mark.parametrize("start", [1, 13, 8191, 8192, 8193, 100_000])
def test_a_keyed_stream_opens_at_any_bit(start):
    whole, opened = streams.BitStream.keyed(KEY), streams.BitStream.keyed(KEY, start=start)
    whole.take(start)
    assert opened.take(10_000) == whole.take(10_000)
    assert opened.bits_read == whole.bits_read


def test_misuse_is_refused():
    with pytest.raises(ValueError, match="32 bytes"):
        streams.BitStream.keyed(b"short")
    with pytest.raises(ValueError, match="no vector width"):
        streams.BitStream.keyed(KEY, width="wide")
    with pytest.raises(ValueError, match="at most"):
        streams.BitStream.fetching(lambda: bytes(5000)).take(1)
