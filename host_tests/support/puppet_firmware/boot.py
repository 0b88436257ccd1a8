"""A firmware that does as it is told, for testing the simulator without the real one."""

from machine import Pin

import board

pins = {name: Pin(getattr(board, name)) for name in ("ADC_DRDY", "RELAY_OPEN", "FUSE_CURRENT")}
for name in ("FIRE_GATE", "HEARTBEAT", "HEAT", "COOL", "FUSE_TEST"):
    pins[name] = Pin(getattr(board, name), Pin.OUT, value=0)
select_adc = Pin(board.ADC_CS, Pin.OUT, value=1)
