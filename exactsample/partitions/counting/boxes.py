"""Partitions in a box, and so those into sizes in progression, by their number of parts."""

from collections import Counter

from exactsample.partitions.classes.bijections import box_of
from exactsample.partitions.classes.constraints import Constraints
from exactsample.partitions.counting.few_sizes import box_by_halving, box_halving_cost
from exactsample.partitions.counting.series import Gaussian, series_cost, words_for
from exactsample.partitions.partition import Partition, from_counts


class BoxTable:
    """Counts and unranks the partitions of n with at most `rows` parts of at most `width`.

    Cost: O((rows + width) n) additions, and memory for n counts.
    """

    def __init__(self, n: int, rows: int, width: int) -> None:
        self._box, self._series = (n, rows, width), Gaussian(n, _words(n, rows, width))
        self.total = self._series.ways(n, rows, width)

    def unrank(self, rank: int) -> Partition:
        """Those without a part as wide as the box come first. The others lose one such part."""
        (n, rows, width), series, parts = self._box, self._series.copy(), Counter[int]()
        while n:
            width = min(width, n)
            if rank < (narrower := series.ways(n, rows, width - 1)):
                width -= 1
            else:
                parts[width] += 1
                n, rows, rank = n - width, rows - 1, rank - narrower
        return from_counts(self._box[0], parts)


def box_cost(n: int, rows: int, width: int) -> int:
    return series_cost(3 * rows + width, n + 1, _words(n, rows, width))


def ways_by_parts(wanted: Constraints) -> list[int]:
    """For each number in `counts`, the partitions with so many parts. The sizes are in progression."""
    boxes = [(rest, parts, width) for parts in wanted.counts for rest, width in [box_of(wanted, parts)]]
    if is_by_halving(wanted):
        return [box_by_halving(*box) for box in boxes]
    series = Gaussian(boxes[0][0], _words(*_enclosing_box(wanted)))
    return [series.ways(*box) for box in boxes]


def by_parts_cost(wanted: Constraints) -> int:
    return min(_costs(wanted))


def is_by_halving(wanted: Constraints) -> bool:
    by_series, by_halving = _costs(wanted)
    return by_halving < by_series


def _costs(wanted: Constraints) -> tuple[int, int]:
    n, rows, width = _enclosing_box(wanted)
    boxes = (rows - wanted.counts[0]) // wanted.counts.step + 1
    by_series = series_cost(min(rows, n) * (1 + (width < n)) + 1, n + 1, _words(n, rows, width))
    return by_series + 5000 * boxes, boxes * box_halving_cost(n, rows, width)


def _enclosing_box(wanted: Constraints) -> tuple[int, int, int]:
    rest, width = box_of(wanted, wanted.counts[0])
    return rest, wanted.counts[-1], width


def _words(n: int, rows: int, width: int) -> int:
    # A partition is a path of rows + width steps, or a choice for each row, or one for each width.
    return words_for(n, rows + width, rows * width.bit_length(), width * rows.bit_length())
