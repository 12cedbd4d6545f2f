"""What a family declares about itself, and the tools for doing so.

Start at `family`. `command_line` describes its arguments, and `sample_kind` how its samples are stored, with
`pieces` and `csv_rows` for writing and `rebuilding` for reading. `plain_kinds` are those of numbers and
arrays.
"""
