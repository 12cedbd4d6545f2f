"""Pictures of samples. Floats are used freely here, as nothing is decided. Start at `drawable`."""
