"""Published correlations, as pure functions of SI numbers."""
