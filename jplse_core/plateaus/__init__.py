"""From a fit to a table of plateaus that an analyst can report. See docs/plateaus.md.

The rules: stretches -> baseline -> events -> settling -> proposal. Then, with no rule left to
apply: proposal and edits -> windows -> statistics -> blanks -> table -> exports.
`analysis.Analysis` ties them together.
"""
