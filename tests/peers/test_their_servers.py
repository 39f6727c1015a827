"""Our client against the servers of libmodbus and pymodbus."""

import pytest
from peers import start_server

SERVERS = [("libmodbus", "rtu"), ("libmodbus", "tcp"), ("pymodbus", "rtu"), ("pymodbus", "ascii")]


@pytest.fixture(params=SERVERS, ids="-".join)
def ask(bench, request):
    """Runs a verb on the peer's unit, which must end with the status given."""
    peer, protocol = request.param
    server = start_server(bench, peer, protocol)

    def run(verb, words, status=0):
        result = bench.ask(server, f"{verb} modbus@5:{protocol} {words}")
        assert result.status == status, result.out + result.err
        return result
    return run


def payload(result):
    return bytes.fromhex(result.records[0]["payload"])


def test_reads_more_than_one_request_holds(ask):
    assert ask("read", "ir:0-125").column("value") == list(range(1000, 1126))
    assert ask("read", "di:1-2001").column("value") == [int(n % 3 == 0) for n in range(1, 2002)]


def test_writes_are_read_back(ask):
    registers = [n * 521 for n in range(123)]
    coils = [int(n % 7 == 0) for n in range(1968)]
    ask("write", f"hr:1={','.join(map(str, registers))} hr:0=65535 hr:124:f32=-2.5")
    ask("write", f"coil:1={','.join(map(str, coils))} coil:0=1")
    assert ask("read", "hr:0-125").column("value") == [65535, *registers, 0xC020, 0]
    assert ask("read", "coil:0-1968").column("value") == [1, *coils]


def test_an_exception_keeps_its_code(ask):
    assert ask("read", "hr:5000", status=1).column("code") == [2]


def test_masking_and_writing_with_a_read(ask):
    assert payload(ask("raw", "17000000010000000102F0F0")) == bytes.fromhex("17 02 F0F0")
    ask("raw", "160000FF000A0A")
    assert ask("read", "hr:0").column("value") == [0xF00A]


@pytest.mark.parametrize("ask", SERVERS[:2], indirect=True, ids="-".join)
def test_libmodbus_names_itself(ask):
    assert b"\xffLMB" in payload(ask("raw", "11"))


@pytest.mark.parametrize("ask", SERVERS[2:], indirect=True, ids="-".join)
def test_the_rarer_functions_of_pymodbus(ask):
    for request, reply in [
        ("07", "07 00"),
        ("08 0000 A537", "08 0000 A537"),
        ("08 000A 0000", "08 000A 0000"),
        ("0B", "0B 0000 0000"),
        ("0C", "0C 06 0000 0000 0000"),
        ("15 09 06 0001 0002 0001 ABCD", "15 09 06 0001 0002 0001 ABCD"),
        ("2B 0E 01 00", "2B 0E 01 83 00 00 03 000156 010150 020131"),
    ]:
        assert payload(ask("raw", request.replace(" ", ""))) == bytes.fromhex(reply)
