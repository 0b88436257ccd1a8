"""Raspberry Pi Pico 2 (RP2350) with an ADS1220. It fits the Pico's socket and circuits unchanged.

Those circuits allow for erratum E9: no pin relies on the chip's own pull-down.
"""

from pico.board import *  # noqa: F403

NAME = "pico2"
MACHINE = "Raspberry Pi Pico2 with RP2350"
