"""Weighted context-free grammars.

Start at `grammar`. `notation` reads `rules`, which become a `normal_form`. A `language` keeps its tables:
rounded `ceilings`, and exact `totals` with their `ranks`. `drawing/` avoids excluded words, `parsing/` goes
back from words to derivations, and `kinds` stores both.
"""
