"""`adiabat export`: results as tables."""
