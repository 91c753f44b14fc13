"""Mass-spectrometry and chromatography formats."""
