"""One module for each subcommand of `adiabat`."""
