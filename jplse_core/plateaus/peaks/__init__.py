"""The second reading of a fit: its local maxima as peaks. See docs/peaks.md.

`finding` proposes plateaus that are peaks or baseline, so that edits work on them as on any other.
`measures` makes their table, with the range of γ from `lifetimes`.
"""
