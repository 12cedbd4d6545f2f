"""Draws from the classical laws with no set-up, so that the parameters may change at every draw.

Start at `rejection`, which draws under the `shapes`. `varying` does so for arrays of parameters.
"""
