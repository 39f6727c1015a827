"""The installed headers."""

import re
import subprocess
from pathlib import Path

import pytest

SOURCE = Path(__file__).parents[2] / "include"


def names(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*.h"))


def test_all_are_installed(prefix):
    assert names(prefix / "include") == names(SOURCE)


def test_the_umbrella_includes_all_but_the_hals():
    umbrella = "industrialproto/industrialproto.h"
    included = re.findall(r"^#include <(.+)>$", (SOURCE / umbrella).read_text(), re.M)
    assert sorted([*included, umbrella]) == [name for name in names(SOURCE) if "/hal_" not in name]


@pytest.mark.parametrize("compiler", [
    "gcc -x c -std=c99", "g++ -x c++ -std=c++11", "g++ -x c++ -std=c++20",
    "arm-none-eabi-gcc -x c -std=c99 -ffreestanding",
])
def test_each_compiles_alone_and_twice(prefix, compiler, tmp_path):
    units = []
    for number, name in enumerate(names(SOURCE)):
        if "freestanding" not in compiler or "posix" not in name:
            units.append(tmp_path / f"{number}.c")
            units[-1].write_text(f"#include <{name}>\n#include <{name}>\n")
    subprocess.run([*compiler.split(), "-pedantic", "-Wall", "-Wextra", "-Werror", "-fsyntax-only",
                    "-I", prefix / "include", *units], check=True)


def test_each_has_c_linkage():
    assert [name for name in names(SOURCE) if 'extern "C" {' not in (SOURCE / name).read_text()] \
        == ["industrialproto/industrialproto.h"]
