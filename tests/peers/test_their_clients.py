"""libmodbus, mbpoll and pymodbus against our generic simulator."""

import pytest
from peers import libmodbus, mbpoll, polled, pymodbus, tcp_port
from pymodbus import diag_message, file_message, mei_message, other_message

PRESETS = "di:1=1 ir:65535=4321 ir:0:f32=-2.5"


def simulate(bench, protocol):
    return bench.sim(f"modbus@5:{protocol} {PRESETS} {'--listen 0' if protocol == 'tcp' else ''}")


@pytest.mark.parametrize("protocol", ["rtu", "tcp"])
def test_every_function_of_libmodbus(bench, protocol):
    sim = simulate(bench, protocol)
    place = tcp_port(sim) if protocol == "tcp" else sim.port
    result = libmodbus(bench, "client", protocol, place).finish()
    assert result.status == 0, result.err
    lines = dict(line.split(":") for line in result.out.splitlines())
    assert lines.pop("past") == " Illegal data address"
    assert {name: [int(word) for word in line.split()] for name, line in lines.items()} == {
        "15": [], "05": [], "16": [], "06": [], "22": [],
        "23": [0x1256, 514],
        "01": [n % 5 == 0 for n in range(1968)] + [0] * 31 + [1],
        "02": [0, 1, 0],
        "03": [n * 257 for n in range(123)] + [0x1256, 514],
        "04": [4321],
        "17": list(b"iproto\xff"),
    }


@pytest.mark.parametrize("protocol", ["rtu", "tcp"])
def test_mbpoll_reads_and_writes(bench, protocol):
    sim = simulate(bench, protocol)
    assert polled(mbpoll(bench, sim, "-a 5 -t 3:float -B -r 0")) == [-2.5]
    assert polled(mbpoll(bench, sim, "-a 5 -t 1 -r 0 -c 3")) == [0, 1, 0]
    assert mbpoll(bench, sim, "-a 5 -t 4 -r 10", "7 8 9").status == 0
    assert mbpoll(bench, sim, "-a 5 -t 0 -r 3", "1").status == 0
    result = bench.ask(sim, f"read modbus@5:{protocol} hr:10-12 coil:3")
    assert result.column("value") == [7, 8, 9, 1]


def test_mbpoll_reaches_a_tcp_server_as_unit_255(bench):
    assert polled(mbpoll(bench, simulate(bench, "tcp"), "-a 255 -t 1 -r 1")) == [1]


@pytest.fixture(params=["rtu", "ascii"])
def client(bench, request):
    return pymodbus(bench, simulate(bench, request.param), request.param)


def execute(client, request):
    request.unit_id = 5
    reply = client.execute(request)
    assert not reply.isError(), reply
    return reply


def test_pymodbus_reads_and_writes(client):
    registers, coils = [n * 521 for n in range(123)], [n % 7 == 0 for n in range(1968)]
    assert client.write_registers(1, registers, slave=5).count == 123
    assert client.write_register(0, 0xF0F0, slave=5).value == 0xF0F0
    assert client.write_coils(0, coils, slave=5).count == 1968
    assert client.write_coil(1999, True, slave=5).value
    assert client.mask_write_register(0, 0xFF00, 0x0A0A, unit=5).or_mask == 0x0A0A
    both = client.readwrite_registers(
        read_address=0, read_count=125, write_address=124, write_registers=[9], unit=5)
    assert both.registers == [0xF00A, *registers, 9]
    assert client.read_holding_registers(0, 125, slave=5).registers == both.registers
    assert client.read_coils(0, 2000, slave=5).bits == coils + [False] * 31 + [True]
    assert client.read_discrete_inputs(0, 2, slave=5).bits == [False, True] + [False] * 6
    assert client.read_input_registers(65535, 1, slave=5).registers == [4321]
    assert client.read_input_registers(65535, 2, slave=5).exception_code == 2


def test_pymodbus_diagnoses(client):
    client.write_coil(2, True, slave=5)
    assert execute(client, other_message.ReadExceptionStatusRequest()).status == 4
    assert execute(client, diag_message.ReturnQueryDataRequest(0xA537)).message == (0xA537,)
    execute(client, diag_message.RestartCommunicationsOptionRequest(toggle=True))
    client.read_input_registers(65535, 2, slave=5)
    assert execute(client, diag_message.ReturnBusExceptionErrorCountRequest()).message == (1,)
    assert execute(client, diag_message.ReturnBusMessageCountRequest()).message == (3,)
    assert execute(client, other_message.GetCommEventCounterRequest()).count == 2
    log = execute(client, other_message.GetCommEventLogRequest())
    assert bytes(log.events) == bytes.fromhex("80 4080 4080 4080 4180 4000")


def test_pymodbus_identifies(client):
    assert execute(client, other_message.ReportSlaveIdRequest()).identifier.startswith(b"iproto")
    basic = execute(client, mei_message.ReadDeviceInformationRequest(1, 0))
    assert basic.information == {0: b"industrialproto", 1: b"modbus", 2: b"1.0"}
    one = execute(client, mei_message.ReadDeviceInformationRequest(4, 4))
    assert one.information == {4: b"Simulated Modbus device"}


def test_pymodbus_moves_files(client):
    records = [
        file_message.FileRecord(file_number=1, record_number=9997, record_data=b"abcdef"),
        file_message.FileRecord(file_number=16, record_number=0, record_data=b"gh"),
    ]
    assert execute(client, file_message.WriteFileRecordRequest(records)).records == records
    reply = execute(client, file_message.ReadFileRecordRequest(records))
    assert [record.record_data for record in reply.records] == [b"abcdef", b"gh"]


def test_pymodbus_reads_a_queue(client):
    client.write_registers(8, [6, 11, 12, 13, 14, 15, 16], slave=5)
    # pymodbus 3.0 leaves out the last four values.
    assert execute(client, file_message.ReadFifoQueueRequest(8)).values[:2] == [11, 12]
