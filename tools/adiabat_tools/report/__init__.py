"""`adiabat report`: printable pages."""
