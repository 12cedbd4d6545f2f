"""The record of automata, with their form in files."""

from collections.abc import Iterator

import numpy as np

from exactsample.automata import sampler
from exactsample.automata.automaton import Automaton, dot_lines
from exactsample.records.command_line import Argument, whole
from exactsample.records.csv_rows import table
from exactsample.records.family import Family
from exactsample.records.rebuilding import Array, by_index, require
from exactsample.records.sample_kind import SampleKind


def _states(automaton: Automaton) -> Iterator[str]:
    for state, (targets, is_final) in enumerate(zip(automaton.transitions, automaton.finals, strict=True)):
        yield f"{' | ' * bool(state)}{state}{'*' * bool(is_final)}: {' '.join(map(str, targets.tolist()))}"


def _transitions(automaton: Automaton, prefix: str) -> Iterator[str]:
    states, letters = np.indices(automaton.transitions.shape).reshape(2, -1)
    return table(prefix, states, letters, automaton.transitions.reshape(-1), automaton.finals[states])


def _automaton(states: Array, letters: Array, targets: Array, finals: Array) -> Automaton:
    width = int(letters.max(initial=0)) + 1
    is_complete = len(states) == width * (int(states.max(initial=0)) + 1)
    require(is_complete and min(states.min(), letters.min()) >= 0, "a transition is missing or repeated")
    table, flags = (
        by_index("the transitions", states * width + letters, each).reshape(-1, width)
        for each in (targets, finals)
    )
    require((flags == (flags[:, :1] == 1)).all(), "final must be 0 or 1, and the same in each row of a state")
    return Automaton(table, flags[:, 0] == 1)


AUTOMATA = Family(
    sampler.automaton,
    "a uniform accessible automaton with so many STATES",
    [{"states": 1}, {"states": 2}, {"states": 2, "minimal": True}, {"states": 3, "letters": 1}],
    (
        whole("states"),
        whole("letters", 1, help="The size of the alphabet. By default 2."),
        Argument("minimal", "flag", help="No two states accept the same words."),
    ),
    SampleKind(
        "automaton",
        Automaton,
        text=_states,
        fields=lambda sample: {"transitions": sample.transitions.tolist(), "finals": sample.finals.tolist()},
        from_fields=lambda fields: Automaton(fields.rows("transitions"), fields.listed("finals", bool)),
        columns="state,letter,target,final",
        rows=_transitions,
        from_columns=_automaton,
        summary=lambda sample: {
            "states": len(sample.finals),
            "letters": sample.transitions.shape[1],
            "finals": int(sample.finals.sum()),
        },
        arrays=lambda sample: {"transitions": sample.transitions, "finals": sample.finals},
        dot=dot_lines,
        order=repr,
    ),
    sampler.count_automata,
    "the accessible automata with so many STATES",
    scales=("states",),
    other_routes="Other sizes take other routes, and no flag forces them.",
)
