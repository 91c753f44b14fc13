"""Made-up signals with a known truth, simulations of them, and the shipped data sets."""
