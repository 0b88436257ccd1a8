"""The test methods and their thermochemistry. No hardware, clock or file."""
