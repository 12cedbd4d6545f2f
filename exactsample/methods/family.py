"""The record of a user's own ratio law."""

from exactsample.methods.from_ratio import from_ratio
from exactsample.methods.selection import METHODS, OTHER_ROUTES
from exactsample.records.command_line import Argument, whole
from exactsample.records.family import Family

RATIO_LAWS = Family(
    from_ratio,
    "m in 0..UPPER with weight F(m)",
    [{"ratio": "(10 - m)/(m + 1)", "upper": upper} for upper in (0, 1, 4)],
    (Argument("ratio", "place"), whole("upper", form="place or name")),
    methods=METHODS,
    remark="RATIO is F(m+1)/F(m), such as '(10-m)/(m+1)'.",
    other_routes=OTHER_ROUTES,
)
