"""Accessible and minimal automata. Start at `sampler`; `automaton` is the type, and `family` the record."""
