"""write and raw, against a fake device."""

import pytest
from harness import rtu

WRITE = rtu("01 06 0000 0005")


@pytest.mark.parametrize("words, request_pdu, values", [
    ("hr:0=010", "06 0000 000A", [10]),
    ("hr:0=0xBEEF", "06 0000 BEEF", [0xBEEF]),
    ("hr:0=1e3", "06 0000 03E8", [1000]),
    ("hr:0:i16=-0x10", "06 0000 FFF0", [-16]),
    ("hr:0=5 --multiple", "10 0000 0001 02 0005", [5]),
    ("hr:7=1,2,3", "10 0007 0003 06 0001 0002 0003", [1, 2, 3]),
    ("hr:7-8=9", "10 0007 0002 04 0009 0009", [9, 9]),
    ("coil:3=1", "05 0003 FF00", [1]),
    ("coil:0=1,0,1", "0F 0000 0003 01 05", [1, 0, 1]),
    ("hr:0:f32:cdab=-18.75", "10 0000 0002 04 0000 C196", [-18.75]),
    ("hr:0:u64=18446744073709551615", "10 0000 0004 08 FFFFFFFFFFFFFFFF", [2**64 - 1]),
    ("hr:0:i64=-9223372036854775808", "10 0000 0004 08 8000000000000000", [-2**63]),
    ("hr:0:str4=a,=", "10 0000 0002 04 612C3D00", ["a,="]),
])
def test_values(bench, words, request_pdu, values):
    request = rtu("01" + request_pdu)
    result = bench.play(f"write modbus {words}", (request, rtu(request[:6].hex())))
    assert (result.status, result.column("value")) == (0, values)


def test_it_keeps_the_order_and_stops_at_the_first_failure(bench):
    first = rtu("01 06 0009 0001")
    result = bench.play("write modbus hr:9=1 hr:0=5 hr:1=6 modbus@2 hr:2=7", (first, first),
                        (WRITE, rtu("01 86 03")))
    assert (result.status, result.column("status")) == (1, ["ok", "refused"])
    assert "not written: hr:1 hr:2\n" in result.err


@pytest.mark.parametrize("command", ["write modbus hr:0=5", "raw modbus 06 0000 0005"])
def test_a_write_is_repeated_only_on_request(bench, command):
    assert bench.play(f"{command} --timeout 60", (WRITE, b"")).column("status") == ["timeout"]
    assert bench.play(f"{command} --timeout 60 --retries 2", *[(WRITE, b"")] * 3).status == 1


@pytest.mark.parametrize("command", ["write modbus@0 hr:0=5", "raw modbus@0 06 0000 0005"])
def test_silence_after_a_broadcast_is_no_failure(bench, command):
    result = bench.play(f"{command} --timeout 600000", (rtu("00 06 0000 0005"), b""))
    assert (result.status, result.column("status")) == (0, ["ok"])


@pytest.mark.parametrize("payload", ["0300000001", "03 0000 0001", "'0x03, 0x00,00:00-01'"])
def test_raw_prints_the_payload(bench, payload):
    script = (rtu("01 03 0000 0001"), rtu("01 03 02 ABCD"))
    assert bench.play(f"raw modbus {payload} --format table", script).out == "03 02 AB CD\n"
    assert bench.play(f"raw modbus {payload}", script).column("payload") == ["0302ABCD"]


def test_a_write_that_does_not_read_back_is_refused(bench):
    device = bench.pty()
    program = bench.start(f"write ec3020 low=49 --port {device.path} --timeout 10000 --format json")
    function = device.receive(16)[10]
    body = bytes([1, function, 0, 0, 0, 0x40, 0xF7])
    device.send(b"\x10" + body + bytes([sum(body) % 256, 0x16]))
    result = program.finish()
    assert (result.status, result.column("status"), result.column("code")) == (
        1, ["refused"], [None])


def test_raw_shows_a_refusal(bench):
    result = bench.play("raw modbus 41", (rtu("01 41"), rtu("01 C1 01")))
    assert (result.status, result.column("payload"), result.column("code")) == (1, ["C101"], [1])


def test_raw_is_text_in_dcon(bench):
    result = bench.play("raw dcon '$2' --format table", (b"$012B7\r", b"!01080640B4\r"))
    assert (result.status, result.out) == (0, "!01080640\n")
