"""The `exactsample` command: arguments and output formats, and no mathematics."""
