"""Certificates of partition draws: the scheme that they record, and how they are verified."""
