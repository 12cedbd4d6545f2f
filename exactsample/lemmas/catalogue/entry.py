"""An entry of the catalogue, and the setting that several entries share."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from exactsample.distributions.staircases.ratio_law import RatioLaw
from exactsample.lemmas.statement import Statement


@dataclass(frozen=True)
class Setting:
    """The law that some entries are about, with their variables, assumptions and definitions."""

    law: str
    prefix: str  # of their names
    integers: tuple[str, ...]
    assuming: tuple[str, ...]
    where: tuple[str, ...]
    changed: tuple[str, ...] = ()  # those of `where` that replace the law's own

    @classmethod
    def of(cls, name: str, law: RatioLaw) -> "Setting":
        """A law's own definitions, with the ratio RF and the f that has the sign of RF - 1."""
        where = (*law.definitions, "RF(m) = P(m)/Q(m)", "f(x) = P(x) - Q(x)")
        return cls(name, name, (*law.parameters, "m"), law.domain, where)

    def named(self, prefix: str) -> "Setting":
        return replace(self, prefix=prefix)

    def given(self, *assuming: str) -> "Setting":
        return replace(self, assuming=(*self.assuming, *assuming))

    def defining(self, *definitions: str) -> "Setting":
        return replace(self, where=(*self.where, *definitions))

    def changing(self, definition: str) -> "Setting":
        """With a definition as it is printed, in place of the true one."""
        where = tuple(
            definition if _defined_name(each) == _defined_name(definition) else each for each in self.where
        )
        return replace(self, where=where, changed=(*self.changed, definition))

    def entry(
        self,
        name: str,
        says: str,
        claim: str,
        *assuming: str,
        steps: tuple[str, ...] = (),
        correction: str | None = None,
    ) -> "Entry":
        setting = vars(self.given(*assuming))
        return Entry(
            **setting,
            name=f"{self.prefix}.{name}",
            says=says,
            claim=claim,
            steps=steps,
            correction=correction,
        )


@dataclass(frozen=True, kw_only=True)
class Entry(Setting):
    """A claim in a setting."""

    name: str
    says: str
    claim: str
    steps: tuple[str, ...]  # hints for the search
    correction: str | None  # for a false statement, the name of the true one

    @cached_property
    def arguments(self) -> dict[str, Any]:
        """The keywords that state it, with only the definitions that it uses."""
        text = " ".join((self.claim, *self.assuming, *self.steps))
        used: list[str] = []
        for definition in reversed(self.where):
            if re.search(rf"\b{_defined_name(definition)}\b", text):
                text, used = f"{text} {definition}", [definition, *used]
        return {"assuming": self.assuming, "integers": self.integers, "where": used}

    def statement(self) -> Statement:
        return Statement(self.claim, **self.arguments)


def _defined_name(definition: str) -> str:
    return re.split(r"\W", definition)[0]
