"""The language of claims, and names for its formulas, such as `M = ceil(t)` and `f(x) = x^2 - 1`."""

from collections.abc import Iterable, Mapping

from exactsample.errors import ArgumentValueError, LimitError
from exactsample.formulas.syntax import COMPARISONS, MAX_DEPTH, Tree, parse, subtrees
from exactsample.text import brief

MAX_SIZE = 50_000  # operations and operands that writing out the definitions may add to a formula

_CONNECTIVES = ("and", "or", "not", "implies", "iff")
_FUNCTIONS = ("sqrt", "floor", "ceil", "abs", "min", "max", "mod", "factorial", "binomial")
_OPERAND_COUNTS = {
    **dict.fromkeys(("+", "*", "min", "max", "and", "or"), 0),  # any number but none
    **dict.fromkeys(("sqrt", "floor", "ceil", "abs", "factorial", "not"), 1),
    **dict.fromkeys(("/", "^", "mod", "binomial", "implies", "iff", *COMPARISONS), 2),
}
_SPELLINGS = {"ceiling": "ceil", "Abs": "abs", "Min": "min", "Max": "max", "Mod": "mod"}


class Definitions:
    """Definitions in order. Each may use those before it, and stands for its formula wherever it is used."""

    def __init__(self, texts: Iterable[str] = ()) -> None:
        self._known: dict[str, tuple[list[str], Tree]] = {}
        self._room = 0
        used: set[str] = set()
        for text in texts:
            name, parameters, body = _split(text)
            # The parameters get names that no text can hold, so that they capture no variable.
            marks = {parameter: f"_{number}" for number, parameter in enumerate(parameters)}
            self._room = MAX_SIZE
            body = self._expanded(body, "where", False, marks, 0)
            used.update(each for each in subtrees(body) if isinstance(each, str))
            if name in self._known or name in used:
                raise ArgumentValueError(f"where defines {brief(name)} twice, or after it was used")
            self._known[name] = list(marks.values()), body

    def __contains__(self, name: str) -> bool:
        return name in self._known

    def expand(self, tree: Tree, name: str, *, condition: bool = False) -> Tree:
        """A tree with the definitions written out, checked to be a number or a condition of the language."""
        self._room = MAX_SIZE
        return self._expanded(tree, name, condition, {}, 0)

    def _expanded(self, tree: Tree, name: str, condition: bool, marks: Mapping[str, str], depth: int) -> Tree:
        if condition != (isinstance(tree, tuple) and tree[0] in COMPARISONS + _CONNECTIVES):
            found, wanted = ("a number", "a condition") if condition else ("a condition", "a number")
            raise ArgumentValueError(f"{name} has {found} where {wanted} is needed")
        if isinstance(tree, int):
            return tree
        if isinstance(tree, str) and (tree in marks or tree not in self._known):
            return marks.get(tree, tree)
        word: str = tree if isinstance(tree, str) else tree[0]
        head, operands = (word, ()) if isinstance(tree, str) else (_SPELLINGS.get(word, word), tree[1:])
        self._check_call(head, len(operands), name)
        parts = [self._expanded(each, name, head in _CONNECTIVES, marks, depth + 1) for each in operands]
        if head not in self._known:
            return head, *parts
        parameters, body = self._known[head]
        return self._copied(body, name, dict(zip(parameters, parts, strict=True)), depth)

    def _check_call(self, head: str, count: int, name: str) -> None:
        if head in self._known:
            wanted = len(self._known[head][0])
        elif head in _OPERAND_COUNTS:
            wanted = _OPERAND_COUNTS[head] or max(count, 1)
        else:
            hint = f"; to multiply, write {head}*(...)" if count == len(head) == 1 else ""
            raise ArgumentValueError(
                f"{name} uses {brief(head)}, which is not one of {', '.join(_FUNCTIONS)}{hint}"
            )
        if count != wanted:
            raise ArgumentValueError(f"{name} gives {head} {count} arguments, and it takes {wanted}")

    def _copied(self, tree: Tree, name: str, values: Mapping[str, Tree], depth: int) -> Tree:
        self._room -= 1
        if self._room < 0 or depth > MAX_DEPTH:
            limits = f"the limits are {MAX_SIZE} operations and a depth of {MAX_DEPTH}"
            raise LimitError(f"{name} is too large with its definitions written out; {limits}")
        if isinstance(tree, tuple):
            return tree[0], *(self._copied(operand, name, values, depth + 1) for operand in tree[1:])
        return (
            self._copied(values[tree], name, {}, depth) if isinstance(tree, str) and tree in values else tree
        )


def _split(text: str) -> tuple[str, list[str], Tree]:
    """The name, the parameters and the formula of a definition."""
    wanted = "a definition such as 'M = ceil(n/3)' or 'f(x) = x^2'"
    tree = parse(text, "where", wanted)
    if isinstance(tree, tuple) and tree[0] == "==":
        name, *parameters = words = tree[1] if isinstance(tree[1], tuple) else (tree[1],)
        are_distinct_names = len({word for word in words if isinstance(word, str)}) == len(words)
        if are_distinct_names and name not in _OPERAND_COUNTS | _SPELLINGS:
            return name, parameters, tree[2]
    raise ArgumentValueError(f"where must be {wanted}, not {brief(text)}")
