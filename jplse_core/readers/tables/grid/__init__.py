"""Stage 2: from rows of cells to tables of named columns."""
