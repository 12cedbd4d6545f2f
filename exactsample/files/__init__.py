"""`save` and `load`, for any kind of sample. Start at `saving` and `loading`; the rest are their formats."""
