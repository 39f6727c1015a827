"""mbpoll and pymodbus against the simulated instruments."""

import struct

import pytest
from peers import mbpoll, polled, pymodbus
from pymodbus.file_message import FileRecord, ReadFileRecordRequest

CH3020_FIXED_UA = 0xD8


def ch3020_floats(registers):
    """It sends a float's least significant byte first."""
    data = struct.pack(f">{len(registers)}H", *map(int, registers))
    return list(struct.unpack(f"<{len(registers) // 2}f", data))


def test_mbpoll_reads_the_mv110(bench):
    sim = bench.sim("mv110-8ac ch1.In-t=1 ch1.Ain.H=25 ch1.dP=2 ch1.signal=16")
    assert polled(mbpoll(bench, sim, "-a 16 -b 9600 -t 3 -r 0x100")) == [1875]


def test_mbpoll_reads_the_svc_35d_and_closes_its_relay(bench):
    sim = bench.sim("svc-35d:rtu signal=0x0105")
    assert polled(mbpoll(bench, sim, "-a 1 -t 3 -r 0")) == [0x0105]
    assert polled(mbpoll(bench, sim, "-a 1 -t 1 -r 0 -c 4")) == [1, 0, 1, 0]
    assert mbpoll(bench, sim, "-a 1 -t 0 -r 0", "1").status == 0
    assert bench.ask(sim, "read svc-35d:rtu relay").column("value") == [1]


def test_mbpoll_reads_the_ch3020(bench):
    sim = bench.sim("ch3020-1-4@7 signal.Ua=50")
    assert polled(mbpoll(bench, sim, "-a 7 -t 3 -r 0 -c 2")) == [0, 0x4D11]
    registers = polled(mbpoll(bench, sim, f"-a 7 -t 3 -r {CH3020_FIXED_UA} -c 2"))
    assert ch3020_floats(registers) == pytest.approx([50], rel=0.002)


def test_pymodbus_reads_the_ch3020_in_ascii(bench):
    client = pymodbus(bench, bench.sim("ch3020-1-4@7:ascii signal.Ua=50"), "ascii")
    registers = client.read_input_registers(CH3020_FIXED_UA, 22, slave=7).registers
    assert ch3020_floats(registers)[0] == pytest.approx(50, rel=0.002)
    assert client.read_input_registers(2, 23, slave=7).exception_code == 3


def test_pymodbus_reads_the_settings_of_the_ch3020(bench):
    client = pymodbus(bench, bench.sim("ch3020-1-4@7"), "rtu")
    asked = [FileRecord(record_number=0, record_length=1),
             FileRecord(record_number=0x11, record_length=11)]
    addresses, index_table = client.execute(ReadFileRecordRequest(asked, unit=7)).records
    assert addresses.record_data[0] == 7
    assert index_table.record_data == bytes(range(22))
