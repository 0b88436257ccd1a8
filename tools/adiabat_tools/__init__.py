"""The PC side of Adiabat: the `adiabat` command and the simulator."""
