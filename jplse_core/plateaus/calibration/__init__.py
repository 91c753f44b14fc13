"""From the tables of a batch to concentrations. See docs/batches.md.

materials and plan -> samples -> drift or line -> concentrations -> notes and summaries
"""
