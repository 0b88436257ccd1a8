"""The simulated calorimeter: the launcher here, and in `inside` what runs beside the firmware."""
