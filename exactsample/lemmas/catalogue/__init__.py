"""The lemmas behind sampling from a ratio, and the printed statements that are false. Start at `index`."""
