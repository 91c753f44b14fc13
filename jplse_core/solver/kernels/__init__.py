"""Compiled inner loops. They see arrays and scalars only; docs/algorithm.md explains them.

Kernels never see levels, only `steps[t]`, the difference between point t and the one before it.
That makes every result independent of the signal's offset, however large.
"""
