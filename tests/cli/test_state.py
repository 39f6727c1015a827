"""sim --state."""

import shutil
import struct
import zlib
from pathlib import Path

import pytest

VERSION_1 = (Path(__file__).parent.parent / "data" / "state-v1.bin").read_bytes()


def sealed(contents):
    return contents + struct.pack("<I", zlib.crc32(contents))


def test_settings_survive_a_kill_and_win_over_the_command_line(bench):
    sim = bench.sim("mv110-8ac@16 mv110-8ac@32 --state state")
    assert bench.ask(sim, "write mv110-8ac@32 ch1.dP=4 INIT mv110-8ac ch1.dP=3 INIT").status == 0
    sim.kill()
    sim = bench.sim("modbus mv110-8ac@48 ch1.dP=0 mv110-8ac@64 --state state")
    assert bench.ask(sim, "read mv110-8ac ch1.dP mv110-8ac@32 ch1.dP").column("value") == [3, 4]
    assert sorted(path.name for path in bench.folder.iterdir()) == ["bus", "state"]


def test_the_layout_is_as_documented(bench):
    (bench.folder / "state").touch()
    bench.sim("modbus --state state")
    assert (bench.folder / "state").read_bytes() == sealed(
        b"iproto-state\1\0\1\0" + b"modbus".ljust(32, b"\0") + b"\xff" * 2048)


def test_a_version_1_file_is_read(bench):
    (bench.folder / "state").write_bytes(VERSION_1)
    sim = bench.sim("mv110-8ac --state state")
    assert bench.ask(sim, "read mv110-8ac@24 ch1.dP ch2.Ain.H").column("value") == [3, 12.5]


@pytest.mark.parametrize("target, contents, said", [
    ("mv110-8ac", b"my notes\n", "not a state file"),
    ("mv110-8ac", bytes(2 << 20), "not a state file"),
    ("mv110-8ac", VERSION_1[:16], "damaged"),
    ("mv110-8ac", VERSION_1[:-1], "damaged"),
    ("mv110-8ac", VERSION_1[:99] + bytes([VERSION_1[99] ^ 1]) + VERSION_1[100:], "damaged"),
    ("mv110-8ac", b"iproto-state\2\0 and who knows what", "newer"),
    ("mv110-8ac", sealed(VERSION_1[:48] + b"\x55" * 2048), "something else"),
    ("modbus", VERSION_1, "another device (mv110-8ac)"),
], ids=["foreign", "large", "header", "cut", "flipped", "newer", "image", "other"])
def test_a_file_that_does_not_fit_is_refused_and_kept(bench, target, contents, said):
    (bench.folder / "state").write_bytes(contents)
    result = bench.run(f"sim {target} --state state --pty bus")
    assert (result.status, result.out) == (3, "") and said in result.err
    assert (bench.folder / "state").read_bytes() == contents
    assert not bench.link.is_symlink()


@pytest.mark.parametrize("path", ["missing/state", "."])
def test_a_path_that_cannot_be_written_is_found_at_the_start(bench, path):
    result = bench.run(f"sim mv110-8ac --state {path} --pty bus")
    assert (result.status, result.out) == (3, "") and path in result.err
    assert not bench.link.is_symlink()


def test_a_failed_store_is_reported_to_the_master(bench):
    (bench.folder / "disk").mkdir()
    sim = bench.sim("mv110-8ac --state disk/state")
    shutil.rmtree(bench.folder / "disk")
    assert bench.ask(sim, "write mv110-8ac ch1.dP=4 INIT").column("status") == ["ok", "refused"]
    assert "cannot write disk/state" in sim.err.line()
    (bench.folder / "disk").mkdir()
    assert bench.ask(sim, "write mv110-8ac ch1.dP=4 INIT").status == 0
    assert (bench.folder / "disk" / "state").exists()
