"""The paper's mathematics beyond the estimator: distances, limits, simulations and rivals."""
