import sys

import pytest
from emulator import run


@pytest.mark.parametrize("line, complaint", [
    ("microbit/minimal 99999 99999 99999", ""),
    ("microbit/minimal 1 99999 99999", "flash is"),
    ("microbit/minimal 99999 1 99999", "ram is"),
    ("microbit/minimal 99999 99999 1", "stack is"),
    ("", "has no line"),
])
def test_an_outgrown_or_missing_budget_fails(tmp_path, line, complaint):
    (tmp_path / "budgets").write_text(line)
    done = run(sys.executable, "bench/footprint/measure.py", "--budgets", tmp_path / "budgets",
               "microbit/minimal")
    assert done.stdout.startswith("microbit/minimal flash=")
    assert complaint in done.stderr
    assert done.returncode == (1 if complaint else 0)
