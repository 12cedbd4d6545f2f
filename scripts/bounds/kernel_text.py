"""Runs the functions of the kernel from the text that is compiled, with symbols for their numbers."""

import ast
import re
from collections import Counter
from collections.abc import Callable
from functools import cache
from pathlib import Path
from textwrap import dedent
from types import CodeType
from typing import Any

from c_numbers import INT, INT64, UINT32, UINT64, UINT128, Double, IntType

PACKAGE = Path(__file__).parents[2] / "exactsample"

Trim = tuple[str, str]  # a piece of the text, and what replaces it

_INTEGERS = {"int": INT, "bint": INT, "int64_t": INT64, "uint64_t": UINT64, "size_t": UINT64}
_INTEGERS |= {"uint8_t": IntType(8, False), "uint32_t": UINT32, "uint128_t": UINT128}
_SCALARS = {*_INTEGERS, "double"}


def read(*files: str, trim: Trim | None = None) -> str:
    text = "\n".join((PACKAGE / file).read_text() for file in files)
    if trim and text.count(trim[0]) != 1:
        raise LookupError(f"{trim[0]!r} must stand once in {', '.join(files)}")
    return text.replace(*trim) if trim else text


def python_function(file: str, name: str, trim: Trim | None, **names: Any) -> Any:
    """A function or method of a Python file, without its decorators, which sees only these names."""
    tree = ast.parse(read(file, trim=trim))
    (found,) = (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef) and node.name == name)
    found.decorator_list = []
    exec(f"from __future__ import annotations\n{ast.unparse(found)}", names)
    return names[name]


def _split(items: str) -> list[str]:
    """At the commas outside brackets."""
    parts, depth = [""], 0
    for character in items:
        depth += (character in "([") - (character in ")]")
        if character == "," and not depth:
            parts.append("")
        else:
            parts[-1] += character
    return [part.strip() for part in parts]


class Struct:
    """A field that is set is converted to its type. One that is read before that raises an error."""

    _casts: dict[str, Any]

    def __init__(self, casts: dict[str, Any], *values: Any, **named: Any) -> None:
        vars(self)["_casts"] = casts
        for name, value in [*zip(casts, values, strict=False), *named.items()]:
            setattr(self, name, value)

    def __setattr__(self, name: str, value: Any) -> None:
        cast = self._casts[name]
        vars(self)[name] = cast**value if cast and not isinstance(value, list) else value


class _DoubleType:
    def __init__(self, convert: Callable[[Any], Any]) -> None:
        self._convert = convert

    def __pow__(self, value: Any) -> Any:
        return self._convert(value)


class _Typing(ast.NodeTransformer):
    """Converts whatever is assigned or returned, and makes symbols of the doubles that are written out."""

    def __init__(self, types: dict[str, str], result: str) -> None:
        self._types, self._result = types, result

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        return _parsed(f"(double ** {node.value!r})") if isinstance(node.value, float) else node

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        if re.fullmatch(r"2\.0 \*\* \(?-?\d+\)?", ast.unparse(node)):
            return self.visit_Constant(ast.Constant(2.0 ** ast.literal_eval(node.right)))
        return self.generic_visit(node)

    def visit_Return(self, node: ast.Return) -> ast.AST:
        self.generic_visit(node)
        if self._result in _SCALARS and node.value:
            node.value = _parsed(f"{self._result} ** ({ast.unparse(node.value)})")
        return node

    def visit_Assign(self, node: ast.Assign | ast.AugAssign) -> list[ast.AST]:
        self.generic_visit(node)
        targets = node.targets if isinstance(node, ast.Assign) else [node.target]
        names = [
            each.id for target in targets for each in getattr(target, "elts", [target]) if hasattr(each, "id")
        ]
        return [node, *(self.conversion(name) for name in names if name in self._types)]

    visit_AugAssign = visit_Assign  # noqa: N815

    def conversion(self, name: str) -> ast.stmt:
        value = f"{self._types[name]} ** {name}" if self._types[name] in _SCALARS else name
        return ast.parse(f"{name} = _assigned({name!r}, {value}, locals())").body[0]


def _parsed(expression: str) -> ast.expr:
    return ast.parse(expression, mode="eval").body


class Kernel:
    """Each `cdef` function, struct and constant of some files, as an attribute. Methods take their `self`.

    `replace` puts a contract in a function's place. `watch` sees or replaces what is assigned to a variable.
    """

    def __init__(self, *files: str, trim: Trim | None = None, double: Any = Double) -> None:
        text = read(*(f"kernel/{file}" for file in files), trim=trim)
        self._text = re.sub(r" *#.*", "", re.sub(r'(?s)""".*?"""', "pass", text))
        self._watchers: dict[str, Callable[..., Any]] = {}
        self._assignments = Counter[str]()
        self._names: dict[str, Any] = {**_INTEGERS, "double": _DoubleType(double.of), "fabs": abs}
        self._names |= {"INT64_MAX": 2**63 - 1, "_assigned": self._assigned}
        for body in re.findall(r"(?m)^cp?def enum:\n((?: .*\n)+)", self._text):
            value = -1
            for name, given in re.findall(r"(\w+)(?: = (\d+))?", body):
                self._names[name] = value = int(given) if given else value + 1
        for name, body in re.findall(r"(?m)^cdef struct (\w+):\n((?: .*\n)+)", self._text):
            lines = re.findall(r"(\w+) (.*)", body)
            casts = {
                re.findall(r"\w+", each)[0]: self._names.get(kind)
                for kind, rest in lines
                for each in _split(rest)
            }
            self._names[name] = lambda *values, casts=casts, **named: Struct(casts, *values, **named)
        header = r"(?m)^( *)cdef (?:inline )?(\w+|\(.*?\)) (\w+)\(([^)]*)\)[^:\n]*:\n((?:\1 .*\n|\n)+)"
        for _, result, name, parameters, body in re.findall(header, self._text):
            self._names[name] = self._lazily(result, name, parameters, body)

    def __getattr__(self, name: str) -> Any:
        return self._names[name]

    def replace(self, **contracts: Any) -> None:
        self._names |= contracts

    def watch(self, **watchers: Callable[..., Any]) -> None:
        """A watcher gets the value, the count of earlier ones and the locals. It may return another."""
        self._watchers |= watchers

    def _assigned(self, name: str, value: Any, variables: dict[str, Any]) -> Any:
        if name not in self._watchers:
            return value
        self._assignments[name] += 1
        other = self._watchers[name](value, self._assignments[name] - 1, variables)
        return value if other is None else other

    def _lazily(self, *parts: str) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            found: dict[str, Any] = {}
            exec(_translated(*parts), self._names, found)
            return found[parts[1]](*arguments)

        return call


@cache
def _translated(result: str, name: str, parameters: str, body: str) -> CodeType:
    """A cast <T>x becomes T ** x, which binds as tightly. A pointer stands for what it points to."""
    types, names, lines = {}, [], []
    for parameter in _split(parameters):
        *kind, last = parameter.replace("const ", "").split()
        names.append(last.lstrip("*"))
        if kind and last == names[-1]:
            types[last] = kind[0]
            lines += [f"{last} = {last}"] * (kind[0] in _SCALARS)
    for line in dedent(body).splitlines():
        if not (declared := re.fullmatch(r"cdef (?:const )?(\w+) (.*)", line)):
            lines.append(line)
            continue
        for item in _split(declared[2]):
            variable = re.findall(r"\w+", item)[0]
            types[variable] = declared[1] if re.match(r"\w+($| =)", item) else "pointer"
            if "=" in item:
                lines.append(item)
            elif "[" in item or declared[1] == "Law":  # filled in place, so the proof supplies it
                lines.append(f"{variable} = unset({declared[1]!r})")
    source = f"def {name}({', '.join(names)}):\n" + "".join(f"    {line}\n" for line in lines)
    source = re.sub(r"&(?=\w)", "", re.sub(rf"<({'|'.join(_SCALARS)})>", r"\1 ** ", source))
    source = source.replace("with gil:", "if True:").replace("<object>", "")
    tree = ast.fix_missing_locations(_Typing(types, result).visit(ast.parse(source)))
    return compile(ast.unparse(tree), f"<{name}>", "exec")
