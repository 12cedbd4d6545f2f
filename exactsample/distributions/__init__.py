"""Exact laws on numbers.

Start at `classical`. It reads its `parameters`, and draws by `variates/` or, where they are too large or
serve very many draws, by `staircases/`. `family` has the records.
"""
