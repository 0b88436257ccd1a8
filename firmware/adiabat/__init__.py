"""Adiabat: firmware for an automatic oxygen-bomb calorimeter."""

VERSION = "1.0.0"
