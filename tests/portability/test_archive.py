"""The library, as built for each board, needs no heap or stdio and has no writable globals."""

import re
import subprocess
from pathlib import Path

import pytest

BUILD = Path(__file__).resolve().parents[2] / "build"

# What GCC itself turns plain loops and copies into. libgcc's arithmetic comes on top.
MEMORY_FUNCTIONS = {"memcpy", "memmove", "memset", "memcmp"}


def output(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def symbols(archive, *options):
    return set(re.findall(r"(?m)^(\S+) \w", output("arm-none-eabi-nm", "-P", *options, archive)))


@pytest.fixture(params=["microbit", "stm32vldiscovery"])
def archive(request):
    return BUILD / "firmware" / request.param / "industrialproto" / "libindustrialproto.a"


def test_it_needs_nothing_but_what_the_compiler_calls(archive):
    libgcc = output("arm-none-eabi-gcc", "-print-libgcc-file-name").strip()
    wanted = symbols(archive, "--undefined-only")
    assert "iproto_crc16" in wanted
    defined = symbols(archive, "-g", "--defined-only") | symbols(libgcc, "-g", "--defined-only")
    helpers = {name for name in wanted if name.startswith("__gnu_thumb1_case_")}
    assert wanted - defined - helpers - MEMORY_FUNCTIONS == set()


def test_it_has_no_writable_globals(archive):
    rows = [line.split(None, 5) for line in output("arm-none-eabi-size", archive).splitlines()[1:]]
    assert rows
    assert [name for _, data, bss, _, _, name in rows if (data, bss) != ("0", "0")] == []


def test_every_name_has_the_prefix(archive):
    names = symbols(archive, "-g", "--defined-only")
    assert names
    assert [name for name in names if not name.startswith("iproto_")] == []
