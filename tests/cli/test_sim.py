"""sim on a pseudo-terminal or a port, and its standard input."""

import fcntl
import os
import signal
import subprocess
import termios
import time

import pytest
from harness import IPROTO, rtu, wait_until

ASK = rtu("01 03 0000 0001")
ANSWER = rtu("01 03 02 0009")


def test_it_serves_several_targets_and_any_number_of_clients(bench):
    sim = bench.sim("modbus@1 hr:0=9 modbus@2:ascii hr:0=1,2 modbus@1:ascii hr:0=5")
    for _ in range(3):
        result = bench.ask(sim, "read modbus@2:ascii hr:0-1 modbus hr:0 modbus:ascii hr:0")
        assert result.column("value") == [1, 2, 9, 5]
    assert sim.is_asleep()


def test_instruments_at_neighbouring_modbus_addresses_do_not_clash(bench):
    sim = bench.sim("mv110-8ac@1 mv110-8ac@2 ch1.dP=4")
    assert bench.ask(sim, "read mv110-8ac@2 ch1.dP").column("value") == [4]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_removes_the_link(bench, number):
    sim = bench.sim("modbus", preexec_fn=lambda: signal.signal(number, signal.SIG_DFL))
    assert bench.link.is_char_device()
    sim.process.send_signal(number)
    assert sim.finish().status == 0
    assert not bench.link.is_symlink()


def test_a_stale_link_is_replaced(bench):
    bench.link.symlink_to("gone")
    bench.sim("modbus").kill()
    bench.connect(bench.sim("modbus hr:0=9").port).exchange(ASK, ANSWER)


def test_a_link_to_a_terminal_that_was_made_after_it_is_stale(bench):
    bench.link.symlink_to(bench.pty().path)
    os.utime(bench.link, (1, 1), follow_symlinks=False)
    bench.connect(bench.sim("modbus hr:0=9").port).exchange(ASK, ANSWER)


def test_a_file_or_a_live_link_is_left_alone(bench):
    sim = bench.sim("modbus hr:0=9")
    (bench.folder / "notes").write_text("mine")
    (bench.folder / "shortcut").symlink_to("notes")
    for path in ["notes", "shortcut", sim.port, "missing/bus"]:
        result = bench.run(f"sim modbus --pty {path}")
        assert (result.status, result.out) == (3, "") and path in result.err
    assert (bench.folder / "shortcut").read_text() == "mine"
    bench.connect(sim.port).exchange(ASK, ANSWER)


def test_a_link_that_has_become_anothers_is_not_removed(bench):
    first = bench.sim("modbus")
    bench.link.unlink()
    second = bench.sim("modbus hr:0=9")
    first.stop()
    bench.connect(second.port).exchange(ASK, ANSWER)


def test_a_reply_left_unread_does_not_reach_the_next_client(bench):
    sim = bench.sim("modbus hr:0=9")
    first = bench.connect(sim.port)
    first.exchange(ASK, ANSWER[:1])
    first.close()
    sim.tell("turn")
    assert "turn" in sim.err.line()
    sim.tell("again")
    assert "again" in sim.err.line()
    bench.connect(sim.port).exchange(ASK, ANSWER)


def test_a_client_that_never_reads_does_not_hold_it_up(bench):
    sim = bench.sim("modbus --baud 115200")
    bench.connect(sim.port).send(rtu("01 03 0000 007D") * 400 + rtu("01 06 0000 0009"))
    wait_until(lambda: bench.ask(sim, "read modbus hr:0").column("value") == [9])


def test_it_outlives_noise(bench):
    client = bench.connect(bench.sim("modbus hr:0=9 modbus@2:ascii").port)
    client.exchange(bytes(range(256)) * 40 + ASK, ANSWER)


def test_assignments_on_standard_input(bench):
    sim = bench.sim("modbus@1 modbus@2 mv110-8ac")
    for line in ["hr:0=1,2\r", "", "# a remark", "modbus@2 hr:0=3 'hr:1:str2=a '", "ch1.dP=4"]:
        sim.tell(line)
    for line, said in [("hr:0=8 hr:1=70000", "70000"), ("modbus hr:0=8", "several"),
                       ("modbus@3 hr:0=8", "not among"), ("ch1=8", "cannot be preset"),
                       ("hr:0=8" + " " * 5000, "skipped"), ("hr:0=8\0", "skipped")]:
        sim.tell(line)
        assert said in sim.err.line()
    result = bench.ask(sim, "read modbus hr:0-1 modbus@2 hr:0 hr:1:str2 mv110-8ac ch1.dP")
    assert result.column("value") == [1, 2, 3, "a ", 4]


def test_it_takes_an_unended_line_and_sleeps_after_the_end_of_input(bench):
    sim = bench.sim("modbus")
    sim.process.stdin.write(b"hr:0=9")
    sim.end_input()
    wait_until(lambda: bench.ask(sim, "read modbus hr:0").column("value") == [9])
    assert sim.is_asleep()


def test_in_a_background_job_it_leaves_the_terminal_to_the_shell(bench):
    terminal = bench.pty()
    near = bench.connect(terminal.path).fd
    script = ('set -m; "$0" sim modbus hr:0=9 --pty bus & trap "kill -9 $!" EXIT; '
              'read -r <&"$1"; read -r -t 20 line; echo "$line"')
    go_on, told = os.pipe()
    bench.callback(os.close, go_on)
    with open(told, "wb"):
        shell = bench.launch(["bash", "-c", script, IPROTO, str(go_on)], stdin=near, stderr=near,
                             pass_fds=[go_on], start_new_session=True,
                             preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0))
        bench.callback(shell.process.wait, 30)
        assert shell.out.line().startswith("ready")
        terminal.send(b"hr:0=1\n")
        bench.connect(str(bench.link)).exchange(ASK, ANSWER)
    assert shell.out.line() == "hr:0=1\n"


def test_on_a_port_it_ends_when_that_is_lost(bench):
    master = bench.pty()
    sim = bench.sim(f"modbus hr:0=9 --port {master.path} --trace", stdin=subprocess.DEVNULL)
    master.exchange(ASK, ANSWER)
    master.close()
    result = sim.finish()
    assert result.status == 3
    assert "RX 01 03 00 00 00 01 84 0A\n" in result.err and f"lost {master.path}" in result.err


@pytest.mark.parametrize("neighbour", ["", "modbus@2"])
def test_its_echo_is_no_request_even_late_and_in_pieces(bench, neighbour):
    client = bench.connect(bench.sim(f"modbus {neighbour} --echo").port)
    write = rtu("01 06 0000 0009")
    for _ in range(2):
        client.exchange(write, write)
        for piece in (write[:3], write[3:]):
            time.sleep(0.1)
            client.send(piece)
        client.expect_silence()
    client.exchange(ASK, ANSWER)
