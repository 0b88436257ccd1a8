"""The half of the simulator that shares an interpreter with the firmware.

It runs on MicroPython as well as CPython, in double precision, and imports nothing from the
firmware. Virtual time is a whole number of microseconds.
"""

NEVER_US = 1 << 60
