"""Draws from any unimodal law, with parameters of any size, under a staircase that is fitted to it.

Start at `fitted`. Each of its `classical_laws` is a `ratio_law`, whose `weights` get an `envelope`, which is
a `staircase`. `tilting` takes a real parameter.
"""
