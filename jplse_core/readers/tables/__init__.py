"""Finds tables by their structure: text -> grid -> blocks -> tables -> signals."""
