"""The certificate of a draw."""

from collections.abc import Mapping, Sequence
from typing import Any

from exactsample.certificates.digests import describe_stream
from exactsample.certificates.scheme import SCHEME, transcribe
from exactsample.partitions.self_similar.keyed_proposal import Keyed
from exactsample.partitions.stream import PartitionStream
from exactsample.records.rebuilding import header
from exactsample.text import digits


def certificate(
    seed: int, stream: PartitionStream, proposals: Mapping[Keyed, Sequence[int]]
) -> dict[str, Any]:
    """For what `draw_stream` returned, from the start of this seed."""
    opening = {"scheme": SCHEME, "seed": digits(seed), "n": digits(stream.n)}
    steps = transcribe(seed, stream.n, proposals)
    return header("partition-certificate") | opening | steps | {"output": describe_stream(stream)}
