"""A firmware image running in QEMU, and the masters that talk to it."""

import json
import os
import re
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
IPROTO = os.environ.get("IPROTO", ROOT / "build" / "iproto")
PAINT = b"\xa5\x5a\xc3\x3c"

# A loaded host can stall QEMU in mid-frame for longer than the gap, which loses that frame.
ATTEMPTS = 4
PATIENCE_S = 90


def run(*command):
    return subprocess.run([str(word) for word in command], capture_output=True, text=True,
                          timeout=PATIENCE_S, cwd=ROOT)


def eventually(probe, wanted):
    """The firmware's clock runs slow on a loaded host, so nothing is awaited by sleeping."""
    deadline = time.monotonic() + PATIENCE_S
    while (found := probe()) != wanted and time.monotonic() < deadline:
        time.sleep(0.1)
    assert found == wanted


class Port:
    def __init__(self, path):
        self.path = path
        # QEMU looks only once a second for a terminal that has been closed to be opened again.
        self.keeper = os.open(path, os.O_RDWR | os.O_NOCTTY)

    def once(self, verb, words, timeout_ms=2500):
        """The lines that iproto prints, by point."""
        done = run(IPROTO, verb, *words.split(), "--port", self.path, "--format", "json",
                   "--timeout", timeout_ms)
        assert done.returncode in (0, 1) and done.stdout, done.stderr
        return {line["point"]: line for line in map(json.loads, done.stdout.splitlines())}

    def iproto(self, verb, words):
        for _ in range(ATTEMPTS):
            lines = self.once(verb, words)
            if not any(line["status"] in ("timeout", "bad-reply") for line in lines.values()):
                break
        return lines

    def read(self, words):
        """Each point's value, or else its status."""
        return {point: line["value"] if line["status"] == "ok" else line["status"]
                for point, line in self.iproto("read", words).items()}

    def write(self, words):
        lines = self.iproto("write", words)
        assert all(line["status"] == "ok" for line in lines.values()), lines

    def mbpoll(self, options, *values):
        """Returns the values read, by zero-based address."""
        for _ in range(ATTEMPTS):
            done = run("mbpoll", "-m", "rtu", "-P", "none", "-0", "-1", "-o", "2.5",
                       *options.split(), self.path, *values)
            if done.returncode == 0:
                return {int(address): float(value)
                        for address, value in re.findall(r"\[(\d+)\]:\s+(\S+)", done.stdout)}
        raise AssertionError(done.stdout + done.stderr)


class Emulator:
    def __init__(self, board, example, folder):
        self.name = f"{board}/{example}"
        self.folder = folder
        image = ROOT / "build" / "firmware" / f"{self.name}.elf"
        symbols = run("arm-none-eabi-nm", image).stdout
        self.free_ram, top = (int(re.search(rf"(\w+) \w {name}\n", symbols)[1], 16)
                              for name in ("bss_end", "stack_top"))
        self.free_size = top - self.free_ram
        (folder / "paint").write_bytes(PAINT * (self.free_size // 4))
        self.ports = []
        self.process = subprocess.Popen(
            ["qemu-system-arm", "-M", board, "-display", "none", "-monitor", "none",
             "-serial", "pty", "-serial", "pty", "-kernel", image, "-qmp", "stdio", "-S",
             "-device", f"loader,file=paint,addr={self.free_ram},force-raw=on"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, cwd=folder)
        self.resets = 0

    def start(self):
        self.command("qmp_capabilities")
        paths = {device["label"]: device["filename"].rpartition("pty:")[2]
                 for device in self.command("query-chardev")}
        self.ports = [Port(paths["serial0"]), Port(paths["serial1"])]
        self.command("cont")

    def command(self, name, **arguments):
        print(json.dumps({"execute": name, "arguments": arguments}), file=self.process.stdin,
              flush=True)
        for line in self.process.stdout:
            message = json.loads(line) if line.startswith("{") else {}
            assert "error" not in message, message
            if message.get("event") == "RESET":
                assert not message["data"]["guest"], "the firmware crashed and restarted"
                self.resets += 1
            if "return" in message:
                return message["return"]
        raise AssertionError("QEMU has ended")

    def reset(self):
        wanted = self.resets + 1
        self.command("system_reset")
        eventually(lambda: self.command("query-status") and self.resets, wanted)

    def stack_used(self):
        """The stack's high-water mark since the last reset."""
        self.command("memsave", val=self.free_ram, size=self.free_size, filename="ram")
        ram = (self.folder / "ram").read_bytes()
        return len(ram) - re.match(b"(?:" + re.escape(PAINT) + b")*", ram).end()

    def stop(self):
        self.process.kill()
        self.process.communicate()
        for port in self.ports:
            os.close(port.keeper)
