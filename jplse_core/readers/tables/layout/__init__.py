"""Stage 3: what a table's columns mean. Which is x, which way the traces run, and their parts."""
