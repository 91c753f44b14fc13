"""From a fit to a table of plateaus that an analyst can report. See docs/plateaus.md.

settings -> windows -> statistics -> table -> exports, tied together by `analysis.Analysis`.
"""
