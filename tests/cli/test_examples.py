"""The programs of examples/host."""

import os

MASTER = os.environ["EXAMPLE_MASTER"]
SERVER = os.environ["EXAMPLE_SERVER"]


def test_the_master_reads_what_was_written_to_the_server(bench):
    server = bench.launch([SERVER])
    server.port = server.out.line().split()[-1]
    assert bench.ask(server, "write modbus:ascii hr:1=7,8").status == 0
    assert bench.ask(server, "read modbus hr:15-16").column("code") == [2, 2]
    result = bench.launch([MASTER, server.port]).finish()
    assert (result.status, result.out) == (0, "10 7 8 40\n")
    assert server.is_asleep()


def test_both_name_a_port_that_is_missing(bench):
    for program in (MASTER, SERVER):
        result = bench.launch([program, "missing"]).finish()
        assert (result.status, result.err) == (1, "missing: No such file or directory\n")
