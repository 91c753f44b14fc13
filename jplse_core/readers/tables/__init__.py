"""Finds tables by their structure, in four stages: cells -> grid -> layout -> channels."""
