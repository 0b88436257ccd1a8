"""`adiabat monitor`: the instrument's own console, with a live plot."""
