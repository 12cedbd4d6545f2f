"""Streams, certificates and bounds on the command line. Start at `commands`."""
