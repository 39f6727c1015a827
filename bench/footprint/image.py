"""A linked Cortex-M program: its sizes, its code, and the function pointers in its data."""

import bisect
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Optional

from elftools.dwarf.die import DIE
from elftools.elf.constants import SH_FLAGS
from elftools.elf.elffile import ELFFile
from elftools.elf.sections import Section

DW_OP_ADDR = 3
BRANCH = re.compile(r"(bl|b|b(?:eq|ne|cs|cc|mi|pl|vs|vc|hi|ls|ge|lt|gt|le)|bl\w\w|cbn?z)(\.[nw])?")
LAST_INSTRUCTION = re.compile(r"(b|b\.[nw]|bx) |(pop|ldm\w*)(\.w)? .*pc\}|(ldr(\.w)?|mov) pc,")


@dataclass
class Code:
    """From one function symbol to the next."""
    names: list[str]
    source: str = ""
    pushed: int = 0
    calls: set[int] = field(default_factory=set)
    jumps: set[int] = field(default_factory=set)
    runs_into: Optional[int] = None
    calls_pointer: bool = False


def bytes_pushed(instruction: str) -> int:
    if match := re.match(r"(?:v?push\S*|stmdb\S* sp!,) \{(.*)\}", instruction):
        return 4 * len(match[1].split(","))
    match = re.match(r"subw?\S* sp, (?:sp, )?#(\d+)|str.*\[sp, #-(\d+)\]!", instruction)
    return int(match[1] or match[2]) if match else 0


def bare_type(die: DIE) -> DIE:
    die = die.get_DIE_from_attribute("DW_AT_type")
    qualifiers = ("DW_TAG_typedef", "DW_TAG_const_type", "DW_TAG_volatile_type")
    return bare_type(die) if die.tag in qualifiers else die


def size_of(kind: DIE) -> int:
    if kind.tag != "DW_TAG_array_type":
        return int(kind.attributes["DW_AT_byte_size"].value)
    size = size_of(bare_type(kind))
    for dimension in kind.iter_children():
        size *= dimension.attributes["DW_AT_upper_bound"].value + 1
    return size


def member_at(variable: DIE, offset: int) -> Optional[str]:
    """The innermost struct member at an offset into a variable."""
    name = None
    kind = bare_type(variable)
    while kind.tag in ("DW_TAG_array_type", "DW_TAG_structure_type"):
        if kind.tag == "DW_TAG_array_type":
            kind = bare_type(kind)
            offset %= size_of(kind)
            continue
        starts = [(member.attributes["DW_AT_data_member_location"].value, member)
                  for member in kind.iter_children()
                  if "DW_AT_data_member_location" in member.attributes]
        start, member = [pair for pair in starts if pair[0] <= offset][-1]
        name, kind = member.attributes["DW_AT_name"].value.decode(), bare_type(member)
        offset -= start
    return name if kind.tag == "DW_TAG_pointer_type" else None


class Image:
    def __init__(self, path: Path) -> None:
        self.path = path
        with path.open("rb") as file:
            elf = ELFFile(file)
            loaded = [s for s in elf.iter_sections() if s["sh_flags"] & SH_FLAGS.SHF_ALLOC]
            self.entry = elf["e_entry"] & ~1
            self.flash = sum(s["sh_size"] for s in loaded if s["sh_type"] != "SHT_NOBITS")
            self.ram = sum(s["sh_size"] for s in loaded if s["sh_flags"] & SH_FLAGS.SHF_WRITE)
            self.symbols = {}
            self.code: dict[int, Code] = {}
            for symbol in elf.get_section_by_name(".symtab").iter_symbols():
                self.symbols[symbol.name] = symbol.entry
                if symbol["st_info"]["type"] == "STT_FUNC":
                    code = self.code.setdefault(symbol["st_value"] & ~1, Code([]))
                    code.names.append(symbol.name)
            self.starts = sorted(self.code)
            self.handlers = {target for s in loaded if s.name == ".vectors"
                             for _, target in self._pointers(s)} - {self.entry}
            pointers = [pointer for s in loaded if s.name in (".rodata", ".data")
                        for pointer in self._pointers(s)]
            self.stored = self._read_debug_info(elf, pointers)
        self._disassemble()

    def _pointers(self, section: Section) -> Iterator[tuple[int, int]]:
        data = section.data()
        for at in range(-section["sh_addr"] % 4, len(data) - 3, 4):
            word = int.from_bytes(data[at:at + 4], "little")
            if word - 1 in self.code:
                yield section["sh_addr"] + at, word - 1

    def _read_debug_info(self, elf: ELFFile,
                         pointers: list[tuple[int, int]]) -> set[tuple[int, Optional[str]]]:
        """Notes each function's source. Returns the functions in data, with their members."""
        dwarf = elf.get_dwarf_info()
        sources = {}
        members: dict[int, set[Optional[str]]] = {}
        sizes = {entry["st_value"]: entry["st_size"] for entry in self.symbols.values()
                 if entry["st_info"]["type"] == "STT_OBJECT"}
        for unit in dwarf.iter_CUs():
            sources[unit.cu_offset] = unit.get_top_DIE().attributes["DW_AT_name"].value.decode()
            for die in unit.iter_DIEs():
                where = die.attributes.get("DW_AT_location")
                if die.tag != "DW_TAG_variable" or not where or where.form != "DW_FORM_exprloc":
                    continue
                if len(where.value) != 5 or where.value[0] != DW_OP_ADDR:
                    continue
                start = int.from_bytes(bytes(where.value[1:]), "little")
                for link in ("DW_AT_specification", "DW_AT_abstract_origin"):
                    if "DW_AT_type" not in die.attributes and link in die.attributes:
                        die = die.get_DIE_from_attribute(link)
                for at, _ in pointers:
                    if start <= at < start + sizes.get(start, 0):
                        members.setdefault(at, set()).add(member_at(die, at - start))
        for span in dwarf.get_aranges().entries:
            if span.begin_addr in self.code:
                self.code[span.begin_addr].source = sources[span.info_offset]
        return {(target, member) for at, target in pointers for member in members.get(at, {None})}

    def _start_of(self, address: int) -> int:
        return self.starts[bisect.bisect_right(self.starts, address) - 1]

    def _disassemble(self) -> None:
        listing = subprocess.run(
            ["arm-none-eabi-objdump", "-d", "-j", ".text", "--no-show-raw-insn", self.path],
            check=True, capture_output=True, text=True).stdout
        following = dict(zip(self.starts, self.starts[1:]))
        for address, mnemonic, operands in re.findall(r"(?m)^ *(\w+):\t([a-z]\S*)\t?(.*)", listing):
            start = self._start_of(int(address, 16))
            code = self.code[start]
            code.pushed += bytes_pushed(f"{mnemonic} {operands}")
            code.calls_pointer |= mnemonic == "blx"
            if mnemonic != "nop":
                ends = LAST_INSTRUCTION.match(f"{mnemonic} {operands}")
                code.runs_into = None if ends else following.get(start)
            target = re.search(r"(\w+) <", operands) if BRANCH.fullmatch(mnemonic) else None
            if target:
                destination = int(target[1], 16)
                is_call = mnemonic == "bl" or (mnemonic.startswith("bl") and len(mnemonic) == 4)
                if self._start_of(destination) != start or (is_call and destination == start):
                    (code.calls if is_call else code.jumps).add(self._start_of(destination))
