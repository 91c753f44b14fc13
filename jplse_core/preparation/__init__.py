"""From a signal as it was read to the values that are fitted."""
