"""These tests look at an installation, which scripts/test-install makes and names in PREFIX."""

import os
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def prefix():
    return Path(os.environ["PREFIX"])


@pytest.fixture(scope="session")
def iproto(prefix):
    return lambda *words: subprocess.check_output([prefix / "bin/iproto", *words], text=True)


@pytest.fixture(scope="session")
def verbs(iproto):
    table = iproto("--help").partition("Verbs:\n")[2].partition("\n\n")[0]
    return [line.split()[0] for line in table.splitlines()]
