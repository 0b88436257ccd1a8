"""First code after every reset: drive each dangerous output low."""

from machine import Pin

import board

for gpio in board.OUTPUTS:
    Pin(gpio, Pin.OUT, value=0)
