"""The lemmas that the samplers rest on, and the printed statements that are false."""
