"""A large partition as a folder of Parquet files, which a later run can finish.

The parts gather in NAME.partial, and the folder takes its name when the last is on the disk. Each part is a
fixed range of blocks, so it does not matter which run wrote it.
"""

import hashlib
import io
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from exactsample.errors import ArgumentValueError
from exactsample.partitions.partition import Partition
from exactsample.partitions.self_similar.keyed_partition import Recipe
from exactsample.partitions.self_similar.keyed_proposal import Cuts
from exactsample.partitions.storage import parquet_reading, parquet_writing
from exactsample.partitions.storage.columns import adding_up, partition
from exactsample.partitions.stream import PartitionStream, recipe_of
from exactsample.records.json_values import documents
from exactsample.records.rebuilding import Array, DamagedError, Fields, header, require
from exactsample.runtime import whole
from exactsample.runtime.reading import quoted, read_text_file
from exactsample.runtime.whole import unfinished
from exactsample.text import brief, digits

MANIFEST = "_exactsample.json"  # Arrow and pandas skip names that begin with an underscore
PART_BLOCKS = 64

_PART = re.compile(r"part-\d+\.parquet")


def require_replaceable(path: Path) -> None:
    """A folder is replaced only if it holds nothing but an earlier partition."""
    for entry in path.iterdir() if path.is_dir() else ():
        is_ours = entry.name == MANIFEST or _PART.fullmatch(entry.name)
        if not (entry.match(whole.DRAFTS) or (is_ours and (path / MANIFEST).exists())):
            raise ArgumentValueError(f"cannot write {quoted(path)}: it is a folder that holds {entry.name!r}")


def seed_to_resume(path: Path, n: int, seed: int | None) -> int | None:
    """The seed of an unfinished folder, if any. It must be for this n, and for a seed that is given."""
    if not (unfinished(path) / MANIFEST).exists():
        return None
    manifest = _begun(unfinished(path))
    begun = manifest.integer("seed") if "seed" in manifest else seed
    if manifest.integer("n") != n or seed not in (None, begun):
        raise _other_draw(path, manifest)
    return begun


def _begun(folder: Path) -> Fields:
    """The manifest of an unfinished folder."""
    try:
        manifest = _manifest(folder)
        manifest.text("draw")
        for name in ["n", "parts"] + ["seed"] * ("seed" in manifest):
            require(manifest.integer(name) >= 0, f"{name} is negative")
    except DamagedError as error:
        raise ArgumentValueError(
            f"cannot resume {quoted(folder)}, as its {MANIFEST} is damaged: {error}; remove the folder"
        ) from None
    return manifest


def _other_draw(path: Path, manifest: Fields) -> ArgumentValueError:
    seed = f" and the seed {digits(manifest.integer('seed'))}" if "seed" in manifest else ""
    return ArgumentValueError(
        f"{quoted(unfinished(path))} holds another unfinished draw, with n = {brief(manifest.integer('n'))}"
        f"{seed}; finish that one, or remove the folder"
    )


def write_parts(path: Path, stream: PartitionStream, seed: int | None) -> None:
    """`seed` is noted, so that a command that drew its own can be resumed."""
    folder, (recipe, workers) = unfinished(path), recipe_of(stream)
    cuts = recipe.cut(PART_BLOCKS)
    facts: dict[str, Any] = {"n": digits(stream.n), "parts": len(cuts), "draw": _fingerprint(recipe)}
    require_replaceable(folder)
    folder.mkdir(exist_ok=True)
    with whole.held(folder), workers:
        if not (folder / MANIFEST).exists():
            noted = {} if seed is None else {"seed": digits(seed)}
            whole.write_text(folder / MANIFEST, [json.dumps(header("partition-parts") | facts | noted), "\n"])
        manifest = _begun(folder)
        if any(manifest[name] != value for name, value in facts.items()):
            raise _other_draw(path, manifest)
        for draft in folder.glob(whole.DRAFTS):
            draft.unlink()
        # Parts are written in order, so the run before this one left those up to some point.
        done = 0
        while done < len(cuts) and _is_kept(_part(folder, done, len(cuts)), facts["draw"], done):
            done += 1
        tasks, encode = _Remaining(cuts, done), partial(_encode, recipe, facts["draw"])
        encoded = workers.in_order(encode, tasks, "writing the parts", 2 * min(workers.slots, 32))
        for number, data in enumerate(encoded, done):
            with whole.replacing(_part(folder, number, len(cuts))) as file:
                file.write(data)
        require_replaceable(path)
        whole.put_in_place(folder, whole.real(path))


@dataclass(frozen=True)
class _Remaining:
    cuts: Cuts
    done: int

    def __len__(self) -> int:
        return len(self.cuts) - self.done

    def __iter__(self) -> Iterator[tuple[int, range]]:
        return (task for task in enumerate(self.cuts) if task[0] >= self.done)


def _encode(recipe: Recipe, draw: str, task: tuple[int, range]) -> bytes:
    facts = header("partition-part") | {"draw": draw, "part": task[0]}
    parquet_writing.write_rows(data := io.BytesIO(), parquet_reading.COLUMNS, recipe.pieces(task[1]), facts)
    return data.getvalue()


def _fingerprint(recipe: Recipe) -> str:
    keys = [(tuple(layout), key.hex()) for layout, key in recipe.levels]
    return hashlib.sha256(json.dumps([PART_BLOCKS, keys, recipe.listed.to_dict()]).encode()).hexdigest()


def _part(folder: Path, number: int, count: int) -> Path:
    return folder / f"part-{number:0{max(5, len(str(count)))}}.parquet"


def _is_kept(part: Path, draw: str, number: int) -> bool:
    """Only its footer is read, so that resuming is quick however much was written."""
    try:
        with parquet_reading.opened(part) as reader:
            return (reader.facts.text("draw"), reader.facts.integer("part")) == (draw, number)
    except (FileNotFoundError, DamagedError):
        return False


def _manifest(folder: Path) -> Fields:
    require((folder / MANIFEST).exists(), f"it is a folder without {MANIFEST}")
    manifest = Fields(next(documents(read_text_file(folder / MANIFEST, 2**24)), None))
    require(manifest.kind() == "partition-parts", f"{MANIFEST} does not describe parts")
    return manifest


def _parts_in(folder: Path) -> list[Path]:
    count, found = _manifest(folder).integer("parts"), list[Path]()
    way_out = "if the run was stopped, repeat it to finish the folder"
    require(count >= 1, f"{MANIFEST} lists no parts")
    require(count < 2**63, f"{MANIFEST} lists {brief(count)} parts")
    for number in range(count):
        part = _part(folder, number, count)
        require(part.exists(), f"{part.name} is missing; {way_out}")
        found.append(part)
    for other in sorted(set(folder.iterdir()).difference(found)):
        require(not _holds_rows(other), f"{other.name} is not one of its parts, but pandas would read it too")
    return found


def _holds_rows(entry: Path) -> bool:
    """Whether Arrow would take rows from this entry of a folder."""
    if entry.name.startswith((".", "_")):
        return False
    if not entry.is_file():
        return entry.is_dir() and any(map(_holds_rows, entry.iterdir()))
    with entry.open("rb") as file:
        file.seek(max(0, entry.stat().st_size - 4))
        return file.read() == b"PAR1"


def read_pieces(folder: Path) -> Iterator[tuple[Array, ...]]:
    return adding_up(_pieces(folder), _manifest(folder).integer("n"))


def _pieces(folder: Path) -> Iterator[tuple[Array, ...]]:
    draw = _manifest(folder).text("draw")
    for part in _parts_in(folder):
        with parquet_reading.opened(part) as reader:
            if "draw" in reader.facts:
                require(reader.facts["draw"] == draw, f"{part.name} is of another draw")
            yield from reader.pieces()


def read_parts(folder: Path) -> Partition:
    rows = 0
    for part in _parts_in(folder):
        with parquet_reading.opened(part) as reader:
            rows += reader.rows
    sizes, counts = parquet_reading.whole_columns(_pieces(folder), rows, 2)
    return partition(sizes, counts, _manifest(folder).integer("n"))
