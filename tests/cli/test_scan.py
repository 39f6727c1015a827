"""scan."""

import select

import pytest

from harness import ENVIRONMENT, rtu


def found(result):
    return [(record["protocol"], record["address"], record.get("device"))
            for record in result.records]


def test_it_names_what_it_can_in_the_order_of_protocols_then_addresses(bench):
    sim = bench.sim("ch3020-2-3@3 modbus@2 ea3020-v0@3 vfd@2")
    result = bench.ask(sim, "scan --protocols ft12,RTU,vfd-ascii,rtu --addresses 2-3 --timeout 700")
    assert result.status == 0
    assert found(result) == [("ft12", 3, "ea3020-v0"), ("rtu", 2, None), ("rtu", 3, "ch3020-2-3"),
                             ("vfd-ascii", 2, "vfd")]


def test_on_a_pseudo_terminal_a_module_is_found_once_in_each_protocol(bench):
    sim = bench.sim("mv110-8ac")
    result = bench.ask(sim, "scan --protocols owen --addresses 16-23 --bauds 19200,9600")
    assert result.records == [{"protocol": "owen", "address": 16, "baud": 19200,
                               "device": "mv110-8ac", "name": "MB110-8C"}]
    assert result.err == ""
    result = bench.ask(sim, "scan --protocols rtu,ascii,dcon --addresses 16 --format table")
    assert [line.split()[:4] for line in result.out.splitlines()[1:]] == [
        [protocol, "16", "9600", "mv110-8ac"] for protocol in ("rtu", "ascii", "dcon")]


def test_modbus_tcp_has_no_baud_rate(bench):
    result = bench.ask(bench.sim("modbus@7:tcp --listen 0"), "scan --protocols tcp --addresses 7")
    assert found(result) == [("tcp", 7, None)] and result.column("baud") == [None]


def test_a_refusal_shows_a_device(bench):
    result = bench.play("scan --protocols rtu --addresses 0-1",
                        (rtu("01 03 0000 0001"), rtu("01 83 01")), (rtu("01 11"), rtu("01 91 01")),
                        (rtu("01 04 0001 0001"), rtu("01 84 01")))
    assert found(result) == [("rtu", 1, None)]


def test_an_echoing_adapter_is_no_device(bench):
    adapter = bench.pty()
    scan = bench.start(f"scan --addresses 1-2 --port {adapter.path}")
    for _ in range(3000):
        if scan.process.poll() is None and select.select([adapter.fd], [], [], 0.02)[0]:
            adapter.send(adapter.receive(100, 0))
    result = scan.finish()
    assert result.status == 0 and result.out == "" and "nobody answered" in result.err


def test_a_terminal_gets_a_bar_with_the_time_left_and_a_signal_stops_it(bench):
    terminal = bench.pty()
    scan = bench.start(f"scan --port {bench.pty().path}", env={**ENVIRONMENT, "TERM": "xterm"},
                       stderr=bench.connect(terminal.path).fd)
    assert b" left" in terminal.receive(60)
    assert scan.stop().status == 0
    assert "\r\033[Kiproto: stopped at address" in terminal.line()


def test_a_lost_port_ends_it(bench):
    adapter = bench.pty()
    scan = bench.start(f"scan --port {adapter.path}")
    adapter.expect(rtu("01 03 0000 0001"))
    adapter.close()
    result = scan.finish()
    assert result.status == 3 and "lost" in result.err and "\033" not in result.err


@pytest.mark.parametrize("words, cause", [
    ("--protocols rtu,owem", "did you mean owen"), ("--protocols rtu,", "unknown protocol ''"),
    ("--protocols tcp", "tcp://"), ("--addresses 9-3", "--addresses"),
    ("--addresses 1-", "--addresses"), ("--addresses 1-2048", "--addresses"),
    ("--protocols rtu --addresses 0", "broadcast"), ("--bauds 9600,x", "--bauds"),
    ("--bauds " + ",".join(map(str, range(100, 140))), "at most"),
    ("--bauds 9600 --baud 9600", "not both"), ("modbus", "no target")])
def test_mistakes(bench, words, cause):
    result = bench.run(f"scan {words} --port nowhere")
    assert result.status == 2 and cause in result.err.replace("'owen'", "owen")
