"""An emulated RP2040 running a stock MicroPython image, with its USB console on a loopback port.

Nothing runs in the background: board time passes only inside `run` and the calls built on it.
"""

import json
import socket
import subprocess
import sys
import time

from rp2040py.boards import BoardSpec
from rp2040py.device.base_device import BaseDevice, ResetCause
from rp2040py.execute_batch import execute_batch
from rp2040py.memory_map import FLASH_START_ADDRESS

FILESYSTEM = slice(0xA0000, 0x200000)  # littlefs: the last 352 blocks of the Pico's 2 MiB
PACKET_BYTES = 64
SLICE_NS = 1e6


class EmulatedPico:
    def __init__(self, uf2, filesystem=None):
        self._device = BaseDevice(board=BoardSpec(image=uf2))
        self.mcu = self._device.mcu
        if filesystem:
            self.mcu.flash[FILESYSTEM.start : FILESYSTEM.stop] = filesystem
        self.received = bytearray()  # all that the board has printed
        self._unsent = bytearray()
        self._listening_endpoint = None
        self._enumerated = False
        self._client = None
        self._server = socket.create_server(("127.0.0.1", 0))
        self._server.setblocking(False)
        self.port = f"socket://127.0.0.1:{self._server.getsockname()[1]}"
        self._act_as_usb_host()
        self._pause = self.mcu.clock.create_alarm(self._device.simulator.stop)
        self.mcu.core.pc = FLASH_START_ADDRESS

    def close(self):
        self._hang_up()
        self._server.close()

    @property
    def time_s(self):
        return self.mcu.clock.nanos / 1e9

    def filesystem(self):
        return bytes(self.mcu.flash[FILESYSTEM])

    def power_cycle(self):
        self._device.hard_reset(cause=ResetCause.POWER_ON)

    def run(self, seconds):
        end_s = self.time_s + seconds
        self.run_until(lambda: self.time_s >= end_s, seconds + 1)

    def run_until(self, condition, limit_s):
        """Run until the condition holds, which must be within `limit_s` of board time."""
        end_s = self.time_s + limit_s
        while not condition():
            assert self.time_s < end_s, f"waited {limit_s} s; last output: {self.received[-600:]}"
            self._advance()

    def send(self, data):
        self._unsent += data

    def lines(self, start=0):
        """The JSON lines printed since `received` had that length."""
        whole = bytes(self.received[start:]).split(b"\n")[:-1]
        return [json.loads(line[line.index(b'{"') :]) for line in whole if b'{"' in line]

    def ask(self, line, limit_s=20):
        start = len(self.received)
        self.send(line.encode() + b"\n")

        def answered():
            at = self.received.find(b'{"ok": ', start)
            return at >= 0 and self.received.find(b"\n", at) >= 0

        self.run_until(answered, limit_s)
        return next(fields for fields in self.lines(start) if "ok" in fields)

    def serve(self, *arguments, until=lambda: False):
        """Run Python with these arguments against the port; kill it early once `until` holds."""
        command = [sys.executable, *arguments]
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        ) as process:
            try:
                while process.poll() is None and not until():
                    self._advance()
            finally:
                process.kill()
            output = process.stdout.read()
        self._hang_up()
        return subprocess.CompletedProcess(command, process.returncode, output)

    def _advance(self):
        began, began_s = time.monotonic(), self.time_s
        self._exchange()
        self._pause.schedule(SLICE_NS)  # or a sleeping core would skip seconds at a time
        self._device.simulator.stopped = False
        execute_batch(self._device.simulator, 1)
        if self._client:  # a sleeping board must not outrun the program that it is talking to
            time.sleep(max(0, self.time_s - began_s - (time.monotonic() - began)))

    def _act_as_usb_host(self):
        """Send data packets only when there is data, as a PC does.

        rp2040py answers each read with an empty packet, whose interrupts would count as load.
        """
        usb, cdc = self.mcu.usb_ctrl, self._device.cdc
        control_read, reset = usb.on_endpoint_read, usb.on_reset

        def on_read(endpoint, size):
            if endpoint == 0:
                control_read(endpoint, size)
            else:
                self._listening_endpoint = endpoint

        def on_reset():
            reset()
            self._listening_endpoint, self._enumerated = None, False
            self._unsent.clear()
            self._hang_up()  # a real board's port vanishes too

        def on_data(data):
            self.received += data
            if self._client:
                try:
                    self._client.sendall(data)
                except OSError:
                    self._hang_up()

        usb.on_endpoint_read, usb.on_reset = on_read, on_reset
        cdc.on_serial_data = on_data
        cdc.on_device_connected = lambda: setattr(self, "_enumerated", True)

    def _exchange(self):
        if not self._enumerated:
            return
        try:
            if self._client is None:
                self._client = self._server.accept()[0]
                self._client.setblocking(False)
                self._client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            data = self._client.recv(4096)
            self._unsent += data
            if not data:
                self._hang_up()
        except BlockingIOError:
            pass
        except OSError:
            self._hang_up()
        if self._unsent and self._listening_endpoint is not None:
            endpoint, self._listening_endpoint = self._listening_endpoint, None
            self.mcu.usb_ctrl.endpoint_read_done(endpoint, self._unsent[:PACKET_BYTES])
            del self._unsent[:PACKET_BYTES]

    def _hang_up(self):
        if self._client:
            self._client.close()
            self._client = None
