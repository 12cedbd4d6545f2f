"""Partitions in files. Start at `kinds`; the others check `columns`, and handle Parquet and its `folders`."""
