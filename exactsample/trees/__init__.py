"""Ordered trees, which paths and grammars give. Start at `tree`, the type; `kinds` stores it."""
