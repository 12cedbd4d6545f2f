# scripts/write-stubs writes this file.
# isort: skip_file
# fmt: off
from collections.abc import Iterable

__all__ = ["automaton", "composition", "core", "dyck_path", "fibonacci_word", "motzkin_path",
    "partial_injection", "partition", "permutation", "plane_partition", "schroeder_path", "set_partition"]
def automaton(states: int, letters: int = 2, *, minimal: bool = False) -> int:
    """The accessible automata, with their choices of final states: 2^states for each table of transitions."""
def composition(n: int, *, parts: int | None = None, min_part: int = 1,
    max_part: int | None = None) -> int:
    """The sequences of integers between the bounds that add up to n."""
def core(n: int, k: int) -> int:
    """The k-cores that have n cells with a hook shorter than k."""
def dyck_path(n: int) -> int:
    """The Dyck paths of semilength n: the Catalan number."""
def fibonacci_word(n: int) -> int:
    """The words of weight n: the Fibonacci number F(n + 1)."""
def motzkin_path(n: int, *, height: int = 0) -> int:
    """The Motzkin paths of n steps that end at a height, which is 0 if that is above n."""
def partial_injection(n: int) -> int:
    """The partial injections of n points."""
def partition(n: int, *, parts: int | None = None, min_parts: int | None = None,
    max_parts: int | None = None, min_part: int | None = None, max_part: int | None = None,
    distinct: bool = False, odd: bool = False, allowed: Iterable[int] | None = None) -> int:
    """The partitions of n that meet every constraint given. With none it is p(n)."""
def permutation(n: int, *, cycles: int | None = None) -> int:
    """The permutations of n points: n!, or an unsigned Stirling number of the first kind."""
def plane_partition(n: int) -> int:
    """The plane partitions of n. Cost: n^2/2 products."""
def schroeder_path(n: int) -> int:
    """The Schroeder paths of semilength n: the large Schroeder number."""
def set_partition(n: int, *, blocks: int | None = None) -> int:
    """The partitions of a set of n points: the Bell number, or a Stirling number of the second kind."""
