"""Stage 4: from columns to signals, the best default first."""
