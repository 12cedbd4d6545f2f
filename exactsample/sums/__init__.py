"""Independent variables that are conditioned on their sum, and compositions."""
