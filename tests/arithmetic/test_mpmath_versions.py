"""The package uses nothing that mpmath 1.4 deprecates, whichever version is installed."""

import ast
import inspect
from pathlib import Path

import mpmath

import exactsample
from exactsample.arithmetic import complex_roots

# What mpmath 1.4 warns of or keeps only as an alias, in some or all of its uses.
DEPRECATED = {
    *("bitcount", "from_pickable", "to_pickable", "to_man_exp", "mpf_log", "mpc_log", "mpnumeric"),
    *("is_special", "math2", "chebyfit", "findpoly", "polyval", "polyroots"),
}


def test_no_deprecated_name_is_used():
    found = {
        (path.name, name)
        for path in Path(exactsample.__file__).parent.rglob("*.py")
        if "mpmath" in (source := path.read_text())
        for node in ast.walk(ast.parse(source))
        if (name := getattr(node, "attr", None) or getattr(node, "name", None)) in DEPRECATED
    }
    assert found == {("complex_roots.py", "polyroots")}  # which the next test covers


def test_the_order_of_coefficients_is_stated_where_mpmath_asks_for_it(monkeypatch):
    installed, orders = mpmath.MPContext.polyroots, []
    descending = {"asc": False} if "asc" in inspect.signature(installed).parameters else {}

    def as_in_version_1_4(context, coefficients, *, asc=None, **options):
        orders.append(asc)
        return installed(context, coefficients[::-1] if asc else coefficients, **options, **descending)

    roots = complex_roots._roots.__wrapped__
    expected = roots((7, -3, 0, 2), 64, 128)
    monkeypatch.setattr(mpmath.MPContext, "polyroots", as_in_version_1_4)
    assert roots((7, -3, 0, 2), 64, 128) == expected
    assert set(orders) == {True}
