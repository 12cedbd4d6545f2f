"""The `exactsample` command: arguments and messages, and no mathematics.

Start at `commands`, which makes three commands from each family's record. `main` turns errors into exit
statuses. `grammar/` and `partition/` hold the commands that no record describes.
"""
