from unittest.mock import Mock, patch

from adiabat.drivers import serial


def port_with(room=0, waiting=b""):
    """A port on a USB buffer that fails the test wherever a real one would block."""
    sent, typed = bytearray(), bytearray(waiting)

    def write(data):
        assert len(sent) + len(data) <= room
        sent.extend(data)

    streams = Mock()
    streams.stdout.buffer.write = write
    streams.stdin.buffer.read = lambda count: bytes([typed.pop(0) for _ in range(count)])
    polls = [Mock(poll=lambda _: bool(typed)), Mock(poll=lambda _: len(sent) < room)]
    with patch.object(serial, "sys", streams), patch.object(serial, "select") as select:
        select.poll.side_effect = polls
        return serial.SerialPort(), sent


def test_no_more_is_written_than_there_is_room_for():
    port, sent = port_with(room=3)
    assert [port.write(b"ab"), port.write(b"cdef"), port.write(b"def")] == [2, 1, 0]
    assert sent == b"abc"


def test_bytes_are_read_as_they_are_and_none_is_waited_for():
    port, _ = port_with(waiting=b"\r\x00")
    assert [port.read(), port.read(), port.read()] == [13, 0, -1]
