"""Results, calibrations, settings and traces on flash."""
