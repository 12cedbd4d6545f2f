"""What jobs need from the machine, with no mathematics.

Start at `workers` for threads, `memory` and `effort` for refusals, and `reading` and `whole` for files.
"""
