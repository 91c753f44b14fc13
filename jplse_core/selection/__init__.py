"""Which fits of a scale space are worth a look, and which one to open on."""
