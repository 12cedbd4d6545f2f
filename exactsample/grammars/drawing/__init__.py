"""Draws words one after another, without those that are excluded.

Start at `successive`. It turns from rejection to `gaps`, `prefix_tree` or `whole_words`, and `pilot` decides
refusals.
"""
