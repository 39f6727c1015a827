"""The three formats, and list."""

import csv
import io
import struct

import pytest
from harness import rtu


def read(bench, point, data, output="json"):
    return bench.play(f"read modbus {point} --format {output}",
                      (rtu(f"01 03 0000 {len(data) // 2:04X}"),
                       rtu(f"01 03 {len(data):02X} {data.hex()}")))


def rows(result):
    return list(csv.DictReader(io.StringIO(result.out)))


@pytest.mark.parametrize("kind, value, shown", [
    ("f32", 0.1, "0.1"), ("f32", 1500, "1500"), ("f32", -0.00025, "-0.00025"),
    ("f32", 16777216, "16777216"), ("f32", 3.4028234e38, "3.4028235e+38"),
    ("f32", 1e-45, "1e-45"), ("f32", 1.1e10, "11000000000"), ("f32", 0, "0"),
    ("f64", 0.1 + 0.2, "0.30000000000000004"), ("f64", 1e300, "1e+300"),
])
def test_a_float_has_the_fewest_digits_that_read_back(bench, kind, value, shown):
    data = struct.pack(">f" if kind == "f32" else ">d", value)
    assert f'"value":{shown},' in read(bench, f"hr:0:{kind}", data).out


@pytest.mark.parametrize("data, in_json, in_csv", [
    (b'a"b\\', 'a"b\\', 'a"b\\'),
    (b"a,b\n", "a,b\n", "a,b\\x0A"),
    (b"\x1b[2J", "\x1b[2J", "\\x1B[2J"),
    ("Ом".encode(), "Ом", "Ом"),
    (b"\xff\xc0\x80\xd0", "\xff\xc0\x80\xd0", "\\xFF\\xC0\\x80\\xD0"),
    (b"\xed\xa0\x80.", "\xed\xa0\x80.", "\\xED\\xA0\\x80."),
    (b"\xc2\x9b2J", "\x9b2J", "\\u009B2J"),
    (b"=1+1", "=1+1", "'=1+1"),
    (b" @A1", " @A1", "' @A1"),
    (b"-123", "-123", "'-123"),
    (b"0123", "0123", "0123"),
])
def test_text_stays_text(bench, data, in_json, in_csv):
    assert read(bench, "hr:0:str4", data).column("value") == [in_json]
    assert rows(read(bench, "hr:0:str4", data, "csv"))[0]["value"] == in_csv
    assert read(bench, "hr:0:str4", data, "table").out.replace("\n", "").isprintable()


def test_csv_has_one_heading_and_numbers_stay_numbers(bench):
    result = read(bench, "hr:0-1:i16", bytes.fromhex("FFFB 0007"), "csv")
    assert result.out.startswith("time,device,address,point,value,unit,status,code,detail\n")
    assert [row["value"] for row in rows(result)] == ["-5", "7"]


def test_a_table_lines_up_and_leaves_out_empty_columns(bench):
    assert read(bench, "hr:0:u32 hr:2", bytes.fromhex("0100 0000 0007"), "table").out == (
        "device  address  point     value     status\n"
        "modbus  1        hr:0:u32  16777216  ok\n"
        "modbus  1        hr:2      7         ok\n")


def test_output_that_cannot_be_written_is_a_failure(bench):
    with open("/dev/full", "wb") as full:
        result = bench.start("list --format csv", stdout=full).finish()
    assert result.status == 3 and "output" in result.err


def test_list_gives_the_defaults(bench):
    assert {"device": "modbus", "protocols": "rtu ascii tcp", "address": 1, "line": "19200 8E1",
            "about": "any Modbus device"} in bench.run("list --format json").records


def test_list_gives_the_points_of_every_device(bench):
    for device in bench.run("list --format json").column("device"):
        names = [row["point"] for row in rows(bench.run(f"list {device} --format csv"))]
        assert names and len(names) == len(set(names))


def test_list_gives_unit_access_range_and_protocols(bench):
    points = {row["point"]: row for row in bench.run("list mv110-8ac --format json").records}
    assert (points["ch8.dP"]["access"], points["ch8.dP"]["range"]) == ("read-write", "0 to 4")
    assert "dcon" in points["ch1"]["protocols"] and "dcon" not in points["ch1.dP"]["protocols"]
    assert (points["INIT"]["access"], points["ch1.signal"]["access"]) == ("command", "simulator")
    assert "\nch1.dP ... ch8.dP " in bench.run("list mv110-8ac").out
    assert {"F": "Hz"}.items() <= {
        row["point"]: row["unit"] for row in bench.run("list ec3020 --format json").records}.items()
