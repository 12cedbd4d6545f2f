"""The memory that loading takes. `scripts/benchmark readers` measures what these estimates stand for."""

from exactsample.runtime.memory import require_memory

INT_BYTES = 48  # a Python int or a short string, and its place in a list
ARRAY_BYTES = 130  # an array without its entries
SAMPLE_BYTES = 2 * ARRAY_BYTES + INT_BYTES  # the least for an object that holds two arrays


def require_room(needed: int, way_out: str = "split it, or free some memory") -> None:
    """Raise LimitError unless the next step can have so many more bytes. `reading` adds the file's name."""
    require_memory(needed, "loading it", way_out)
