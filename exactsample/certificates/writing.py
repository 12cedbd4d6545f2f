"""The certificate of a draw."""

from collections.abc import Mapping, Sequence
from typing import Any

from exactsample.certificates.digests import describe_stream
from exactsample.certificates.scheme import SCHEME, transcribe
from exactsample.files.layouts import header
from exactsample.partitions.replay import Keyed
from exactsample.partitions.stream import PartitionStream
from exactsample.text import digits

KIND = "partition-certificate"


def opening(seed: int, n: int) -> dict[str, Any]:
    return header(KIND) | {"scheme": SCHEME, "seed": digits(seed), "n": digits(n)}


def certificate(
    seed: int, stream: PartitionStream, proposals: Mapping[Keyed, Sequence[int]]
) -> dict[str, Any]:
    """For what `draw_stream` returned, from the start of this seed."""
    transcript = transcribe(seed, stream.n, lambda _, __, keyed: proposals[keyed])
    if [proposal.keyed for proposal in transcript.proposals] != list(proposals):
        raise AssertionError("the sampler has left the scheme of its certificates")
    return opening(seed, stream.n) | transcript.fields | {"output": describe_stream(stream)}
