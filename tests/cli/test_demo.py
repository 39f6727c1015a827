"""demo."""

import csv
import io

import pytest

VALUES = {"mv110-8ac": 18.75, "ch3020-1-4": 50, "eb3020": 220, "svc-35d": 0x105, "vfd": 50}


def test_every_instrument_gives_its_value_in_every_framing(bench):
    result = bench.run("demo --format json")
    assert (result.status, result.err, set(result.column("status"))) == (0, "", {"ok"})
    assert set(result.column("device")) == set(VALUES)
    assert set(result.column("protocol")) == {
        "rtu", "ascii", "owen", "dcon", "ft12", "im", "vfd", "vfd-ascii"}
    for record in result.records:
        assert record["value"] == pytest.approx(VALUES[record["device"]], rel=1e-4)


def test_the_table_fits_a_first_screen_and_never_changes(bench):
    lines = bench.run("demo").out.splitlines()
    assert len(lines) <= 14 and max(map(len, lines)) < 100
    assert bench.run("demo").out.splitlines() == lines


def test_csv_is_nothing_but_rows(bench):
    rows = list(csv.DictReader(io.StringIO(bench.run("demo --format csv").out)))
    assert [row["protocol"] for row in rows] == bench.run("demo --format json").column("protocol")
