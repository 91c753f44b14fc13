"""Stage 1: from bytes to lines and cells, and what each cell holds."""
