"""The commands for grammars. Start at `commands`; the others read `--forbid` and `--forbidden`."""
