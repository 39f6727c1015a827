"""The manual's tables of points agree with the code."""

import json
import re
import subprocess

import pytest
from harness import IPROTO
from pages import PAGES, ROOT

TABLES = [table for page in PAGES for table in re.findall(
    r"<!-- points: (\S+) -->\n(.*?)<!-- end points -->", page.read_text(), re.S)]


def listed(device):
    lines = subprocess.run([IPROTO, "list", device, "--format", "json"], text=True,
                           capture_output=True, check=True).stdout.splitlines()
    return {point["point"]: point for point in map(json.loads, lines)}


def expand(name, points):
    """The points that a name stands for, in which # is any number."""
    pattern = re.escape(name).replace(r"\#", r"\d+")
    return [point for point in points if re.fullmatch(pattern, point)] or [name]


@pytest.mark.parametrize("device, table", TABLES, ids=[device for device, _ in TABLES])
def test_table_agrees(device, table):
    heading, _, *rows = ([cell.strip() for cell in line.strip("|").split("|")]
                         for line in table.splitlines())
    points = listed(device)
    shown = {point: dict(zip(map(str.lower, heading), row)) for row in rows
             for name in re.findall(r"`([^`]+)`", row[0]) for point in expand(name, points)}
    assert set(shown) == set(points)
    for name, cells in shown.items():
        if "unit" in cells:
            assert points[name]["unit"] in cells["unit"].split(" or "), name
        if "access" in cells:
            assert cells["access"].replace(", ", "-") == points[name]["access"], name


def test_every_instrument_has_a_table():
    assert all("<!-- points: " in page.read_text()
               for page in (ROOT / "docs/instruments").iterdir())
