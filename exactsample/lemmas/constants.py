"""Names that people take for constants. They are variables, so a verdict says how to write what was meant."""

from fractions import Fraction

from exactsample.arithmetic.expressions import read_text

# The floats that guide the search cope best with the fewest, so more are shown only where those fall short.
_PLACES = 5, 10, 20, 40

# Each table is keyed by the name in lower case, without underscores.
_BOUNDED = {
    **dict.fromkeys(("pi", "\N{GREEK SMALL LETTER PI}", "\N{MATHEMATICAL ITALIC SMALL PI}"), "pi"),
    **dict.fromkeys(("e", "\N{SCRIPT SMALL E}", "\N{MATHEMATICAL ITALIC SMALL E}", "euler"), "E"),
    **dict.fromkeys(("tau", "\N{GREEK SMALL LETTER TAU}"), "2*pi"),
    **dict.fromkeys(("gamma", "\N{GREEK SMALL LETTER GAMMA}", "eulergamma"), "EulerGamma"),
    "catalan": "Catalan",
    **dict.fromkeys(("ln2", "log2"), "log(2)"),
    "ln10": "log(10)",
}
_EXACT = {
    **dict.fromkeys(
        ("phi", "\N{GREEK SMALL LETTER PHI}", "\N{GREEK PHI SYMBOL}", "golden", "goldenratio"),
        "(1 + sqrt(5))/2",
    ),
    **{f"sqrt{k}": f"sqrt({k})" for k in (2, 3, 5)},
}
_NOT_REAL = {
    **dict.fromkeys(("oo", "inf", "infty", "infinity", "zoo"), "infinity"),
    "i": "the imaginary unit",
    "nan": "a missing value",
}


def remark(name: str, *, proved: bool, value: Fraction | int | None = None) -> str | None:
    """What to say of a variable with this name, if anything. A proof covers a real constant too.

    >>> remark("sqrt2", proved=False)
    "sqrt2 is a variable here, not a constant; for the constant, put 'sqrt2 = sqrt(2)' first in where"
    """
    if meant := _NOT_REAL.get(_key(name)):
        return f"{name} is a real variable here, not {meant}, which the prover cannot take"
    if not proved and (how := advice(name, value)):
        return f"{name} is a variable here, not a constant; for the constant, {how}"
    return None


def advice(name: str, value: Fraction | int | None = None) -> str | None:
    """How to make a variable stand for the real constant of its name, if any, and not for this `value`."""
    key = _key(name)
    if key in _EXACT:
        return f"put '{name} = {_EXACT[key]}' first in where"
    if key not in _BOUNDED:
        return None
    enclose = read_text(_BOUNDED[key], name)
    assert not isinstance(enclose, Fraction)
    for places in _PLACES:
        # The floor of the lower end and the ceiling of the upper, so the bounds are strict.
        ends = (enclose(4 * places + 64) * 10**places).bracket()
        if value is None or not ends[0] < value * 10**places < ends[1]:
            break
    low, high = (f"{end // 10**places}.{end % 10**places:0{places}}" for end in ends)
    return f"add the assumption '{low} < {name} < {high}', under which only a proof carries over to it"


def _key(name: str) -> str:
    return name.lower().replace("_", "")
