"""Each line is Python. The reply holds its value, if it has one."""

# ruff: noqa: F401, F821 (the lines use these imports, and boot.py's names)
import json
import os
import select
import sys
import time

import machine
import micropython

import board

beating = False
watchdog = None
bus = machine.SPI(board.SPI_BUS, 1_000_000, polarity=0, phase=1)


def spi(*sent):
    reply = bytearray(len(sent))
    select_adc.value(0)
    bus.write_readinto(bytes(sent), reply)
    select_adc.value(1)
    return list(reply)


def convert(*registers):
    spi(0x43, *registers)
    spi(0x08)
    while pins["ADC_DRDY"].value():
        time.sleep_ms(10)
    _, high, middle, low = spi(0x10, 0, 0, 0)
    return ((high << 16 | middle << 8 | low) ^ 0x800000) - 0x800000


def obey(line):
    if line == "json on":
        return None
    try:
        code = compile(line, "line", "eval")
    except SyntaxError:
        code = compile(line.replace("|>", "\n"), "line", "exec")
    return eval(code, globals())


keys = select.poll()
keys.register(sys.stdin, select.POLLIN)
typed = b""
sys.stdout.write("Puppet\n> ")
while True:
    time.ticks_ms()
    if not keys.poll(100):
        if beating:
            pins["HEARTBEAT"].toggle()
        if watchdog:
            watchdog.feed()
        continue
    byte = sys.stdin.buffer.read(1)
    if byte not in b"\r\n":
        typed += byte
    elif typed:
        line, typed = typed.decode(), b""
        if line == "json on":
            print()
        try:
            print('{"ok": true, "value": ' + json.dumps(obey(line)) + "}")
        except OSError as error:
            print('{"ok": false, "errno": ' + str(error.args[0]) + "}")
