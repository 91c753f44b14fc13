"""The dashboard: its shell, pages, shared parts, server and command line."""
