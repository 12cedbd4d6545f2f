"""Writes the stubs of `exactsample` and `exactsample.count` from the definitions of their functions."""

import ast
import inspect
import re
import textwrap
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import exactsample as xs
from exactsample.randomness.batches import sampler

PACKAGE = Path(__file__).parents[1] / "exactsample"
HEADER = "# scripts/write-stubs writes this file.\n# isort: skip_file\n# fmt: off\n"
OVERLAPS = '# mypy: disable-error-code="overload-overlap"'  # an array is also an object


def definition(function: Callable[..., Any], imports: set[str]) -> Any:
    """A function's syntax. The imports that its signature needs are added to `imports`."""
    function = inspect.unwrap(function)
    node: Any = ast.parse(inspect.getsource(function)).body[0]
    scope = function.__globals__
    origins = {name: f"from {scope['__name__']} import {name}" for name in scope}
    for line in ast.walk(ast.parse(Path(scope["__file__"]).read_text())):
        if isinstance(line, ast.Import | ast.ImportFrom):
            start = f"from {line.module} " if isinstance(line, ast.ImportFrom) else ""
            origins |= {each.asname or each.name: f"{start}import {ast.unparse(each)}" for each in line.names}
    used = {
        each.id for part in (node.args, node.returns) for each in ast.walk(part) if type(each) is ast.Name
    }
    imports |= {origins[name] for name in used - {"Batch", "Drawn"} if name in origins}
    return node


def wrapped(line: str) -> str:
    """Broken after commas, and spelt as ruff would."""
    glued = re.sub("(?<!,) ", "~", line.replace("'", '"').replace("=", " = "))
    return textwrap.fill(glued, 106, subsequent_indent="    ", break_on_hyphens=False).replace("~", " ")


def shared_keywords() -> str:
    """As the function that `sampler` makes has them. They are spelt out, as not every editor reads Unpack."""
    call = next(each for each in definition(sampler, set()).body if isinstance(each, ast.FunctionDef))
    return ast.unparse(call.args).removeprefix("*args: Any, ").removesuffix(", **own: Any")


def overloads(name: str, node: Any) -> Iterator[str]:
    """Without `size` and with it. The result is written `Drawn[One]`, or `One | Many`."""
    parameters = ast.unparse(node.args)
    if "batch: Batch" in parameters:
        parameters = parameters.replace("batch: Batch", shared_keywords())
        one = ast.unparse(node.returns.slice)
        many = f"list[{one}]"
    else:
        one, many = ast.unparse(node.returns.left), ast.unparse(node.returns.right)
    for array in re.findall(r"(\w+): OneOrMany", parameters):  # then the result is an array in any case
        with_array = re.sub(rf"\b{array}: OneOrMany", f"{array}: Many", parameters)
        yield "@overload\n" + wrapped(f"def {name}({with_array}) -> {many}: ...")
    for size, result in (("size: None=None", one), (r"size: \1", many)):
        sized = re.sub(r"\bsize: (\w+) \| None=None", size, parameters)
        yield "@overload\n" + wrapped(f"def {name}({sized}) -> {result}: ...")


def stub(names: Iterable[str], imports: Iterable[str], lines: Iterable[str]) -> str:
    return HEADER + "\n".join([*sorted(imports), "", wrapped(f"__all__={sorted(names)}"), *lines, ""])


def package_stub() -> str:
    imports = {"from typing import overload", "from concurrent.futures import Executor"}
    imports.add("from exactsample.distributions.parameters import Many")
    lines, exported = [OVERLAPS, "__version__: str"], {}
    for line in ast.parse((PACKAGE / "__init__.py").read_text()).body:
        if isinstance(line, ast.ImportFrom):
            exported |= {each.name: line.module for each in line.names}
    for name in xs.__all__:
        public = getattr(xs, name)
        size = inspect.isfunction(public) and inspect.signature(public).parameters.get("size")
        if (
            size
            and size.default is None
            and re.match(r"Drawn|.*\|", ast.unparse(definition(public, set()).returns))
        ):
            lines += overloads(name, definition(public, imports))
        else:
            imports.add(f"from {exported.get(name, 'exactsample')} import {name} as {name}")
    return stub(
        xs.__all__, (line for line in imports if f"{line} as {line.split()[-1]}" not in imports), lines
    )


def count_stub() -> str:
    imports, lines = set[str](), []
    for name in xs.count.__all__:
        node = definition(count := getattr(xs.count, name), imports)
        lines.append(wrapped(f"def {name}({ast.unparse(node.args)}) -> {ast.unparse(node.returns)}:"))
        lines.append(f'    """{count.__doc__.splitlines()[0]}"""')
    return stub(xs.count.__all__, imports, lines)


STUBS = {PACKAGE / "__init__.pyi": package_stub, PACKAGE / "count.pyi": count_stub}

if __name__ == "__main__":
    for path, text in STUBS.items():
        path.write_text(text())
