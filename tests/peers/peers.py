"""Starts libmodbus, mbpoll and pymodbus on a bench."""

import os
import re
import select
import sys
import threading
from pathlib import Path
from typing import Any

from harness import Bench, Program, Result, Wire
from pymodbus.client import ModbusSerialClient
from pymodbus.transaction import ModbusAsciiFramer, ModbusRtuFramer


def libmodbus(bench: Bench, *words: str) -> Program:
    return bench.launch([os.environ["LIBMODBUS_PEER"], *words])


def tcp_port(sim: Program) -> str:
    return sim.port.rpartition(":")[2]


def null_modem(bench: Bench) -> tuple[str, str]:
    """The paths of two pseudo-terminals that are wired to each other."""
    left, right, done = bench.pty(), bench.pty(), threading.Event()
    across: dict[int, Wire] = {left.fd: right, right.fd: left}

    def relay() -> None:
        while not done.is_set():
            for fd in select.select(list(across), [], [], 0.05)[0]:
                across[fd].send(os.read(fd, 1024))

    thread = threading.Thread(target=relay)
    thread.start()
    bench.callback(thread.join)
    bench.callback(done.set)
    return left.path, right.path


def start_server(bench: Bench, peer: str, protocol: str) -> Program:
    """A peer's server for unit 5 that is ready, with its `port` set as a simulator's is."""
    theirs, ours = ("0", "") if protocol == "tcp" else null_modem(bench)
    if peer == "libmodbus":
        server = libmodbus(bench, "server", protocol, theirs)
    else:
        script = Path(__file__).with_name("pymodbus_server.py")
        server = bench.launch([sys.executable, str(script), protocol, theirs])
    line = server.out.line()
    assert line.startswith("ready"), server.stop().err
    server.port = ours or f"tcp://127.0.0.1:{line.split()[1]}"
    return server


def mbpoll(bench: Bench, sim: Program, options: str, values: str = "") -> Result:
    """Polls a simulator once, or writes `values`. Addresses count from 0."""
    if sim.port.startswith("tcp://"):
        where = f"-m tcp -p {tcp_port(sim)} 127.0.0.1"
    else:
        where = f"-m rtu -P none {sim.port}"  # a pseudo-terminal takes no parity
    return bench.launch(f"mbpoll -1 -0 -o 10 {options} {where} {values}".split()).finish()


def polled(result: Result) -> list[float]:
    assert result.status == 0, result.err
    return [float(value) for value in re.findall(r"^\[\d+\]:\s+(\S+)", result.out, re.MULTILINE)]


def pymodbus(bench: Bench, sim: Program, protocol: str) -> Any:
    framer = {"rtu": ModbusRtuFramer, "ascii": ModbusAsciiFramer}[protocol]
    client = ModbusSerialClient(sim.port, framer=framer, timeout=10, strict=False)
    assert client.connect()
    bench.callback(client.close)
    return client
