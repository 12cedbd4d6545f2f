"""From text to words, and from words to derivations. Start at `spelling` or `chart`."""
