"""Raspberry Pi Pico (RP2040) with an ADS1220: GPIO numbers and circuit values."""

NAME = "pico"
MACHINE = "Raspberry Pi Pico with RP2040"  # as MicroPython names it; `adiabat flash` goes by this

# ADS1220 on SPI mode 1. Bucket bridge on AIN0-AIN1, jacket bridge on AIN2-AIN3.
SPI_BUS = 0
ADC_MISO = 16
ADC_CS = 17
ADC_SCK = 18
ADC_MOSI = 19
ADC_DRDY = 20
BRIDGE_OHM = 10000  # each fixed arm

# Outputs that can do harm. High is on; each has a 4.7 kohm pull-down.
FIRE_GATE = 2
HEARTBEAT = 3  # edges hold the master relay in
HEAT = 4  # the heater's relay, or the hot valve
COOL = 5  # the cold valve
FUSE_TEST = 6  # the continuity source
OUTPUTS = (FIRE_GATE, HEARTBEAT, HEAT, COOL, FUSE_TEST)

# Inputs. Each closes to ground when its name is true.
BUTTON_DOWN = 7
KEY_ARMED = 10
LID_SHUT = 11
RELAY_OPEN = 12  # the master relay's mirror contact
GATE_LIVE = 13  # 12 V has passed the gate transistor
FUSE_CURRENT = 14  # over 0.3 A in the firing lead
STIRRER_TURNING = 15
WATER_FLOWING = 21

# Continuity: the ADC pin sees FUSE_GAIN * FUSE_TEST_V * R / (R + FUSE_TEST_OHM).
FUSE_SENSE = 26
FUSE_TEST_V = 3.0
FUSE_TEST_OHM = 720
FUSE_GAIN = 50
FUSE_SENSE_FULL_V = 3.3

# Panel and options.
LIGHT = 22
BUZZER = 27
BALANCE_UART = 0
BALANCE_TX = 0
BALANCE_RX = 1
CLOCK_I2C = 0
CLOCK_SDA = 8
CLOCK_SCL = 9
ROOM_PROBE = 28  # DS18B20
