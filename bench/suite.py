"""The programs that are compared with upstream, how each is played, and what upstream makes of it."""

import argparse
import hashlib
import json
import random
import re
import struct
import subprocess
import tempfile
from array import array
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import upstream

HOST = Path(__file__).resolve().with_name("reference.cpp")
RATE, BLOCK, FRAMES = 48000, 64, 12288
INPUT_WIDGETS = ("button", "checkbox", "hslider", "vslider", "nentry")

Json = dict[str, Any]


@dataclass(frozen=True)
class Program:
    name: str
    path: Path
    library: Path


class Skip(Exception):
    """Upstream gives no result to compare with."""


def library_programs() -> Iterator[Program]:
    """One program for each `NAME_test` definition in the library's comments."""
    folder = upstream.CACHE / "library"
    folder.mkdir(exist_ok=True)
    for lib in sorted(upstream.CURRENT_LIBRARY.glob("*.lib")):
        for block in re.findall(r"#### Test.*?```(.*?)```", lib.read_text(errors="replace"), re.S):
            code = re.sub(r"(?m)^\s*// ?", "", block)
            for test in re.findall(r"(?m)^(\w+_test)\s*=", code):
                digest = hashlib.sha256(code.encode()).hexdigest()[:4]
                path = folder / f"{lib.stem}_{test}_{digest}.dsp"
                path.write_text(f"{code}\nprocess = {test};\n")
                yield Program(f"library/{path.name}", path, upstream.CURRENT_LIBRARY)


def programs(suite: str) -> list[Program]:
    if suite == "library":
        return list(library_programs())
    root, library = Path(suite).resolve(), upstream.CURRENT_LIBRARY
    if suite == "debian":
        root, library = upstream.DEBIAN_LIBRARY / "examples", upstream.DEBIAN_LIBRARY
    paths = [root] if root.is_file() else sorted(root.rglob("*.dsp"))
    return [Program(str(path.relative_to(root.parent)), path, library) for path in paths]


def widgets(items: list[Json]) -> Iterator[Json]:
    for item in items:
        yield from widgets(item["items"]) if "items" in item else [item]


def controls(description: Json) -> list[Json]:
    return [widget for widget in widgets(description["ui"]) if widget["type"] in INPUT_WIDGETS]


def gestures(description: Json) -> Iterator[tuple[int, int, float]]:
    """The frame, the control's number and the value of every move made during a run."""
    uses = Counter(widget["address"] for widget in controls(description))
    for number, widget in enumerate(controls(description)):
        moves: list[tuple[int, float]]
        if uses[widget["address"]] > 1:
            continue
        if widget["type"] == "button":
            moves = [(64, 1), (2048, 0), (4160, 1), (6144, 0)]
        elif widget["type"] == "checkbox":
            moves = [(8192, 1)]
        else:
            low, high, step = (float(widget[key]) for key in ("min", "max", "step"))
            value = low + (high - low) * random.Random(widget["address"]).uniform(0.15, 0.85)
            if step >= 1:
                value = low + step * round((value - low) / step)
            moves = [(4096, float(f"{value:.5g}"))] if low < value < high else []
        yield from ((frame, number, value) for frame, value in moves)


def stimulus(channels: int) -> "array[float]":
    """An impulse, and then noise."""
    noise = random.Random(1)
    samples = array("f", [1.0] * channels + [0.0] * (1023 * channels))
    samples.extend(noise.uniform(-0.5, 0.5) for _ in range((FRAMES - 1024) * channels))
    return samples


def render_flags(theirs: Json, addresses: Sequence[str], scratch: Path) -> list[object]:
    """What makes `faust2 render` play a program as the reference plays it."""
    flags: list[object] = ["--rate", RATE, "--block", BLOCK, "--frames", FRAMES]
    if channels := theirs["inputs"]:
        data = stimulus(channels).tobytes()
        layout = struct.pack("<IHHIIHH", 16, 3, channels, RATE, RATE * channels * 4, channels * 4, 32)
        (scratch / "in.wav").write_bytes(b"RIFF" + struct.pack("<I", 36 + len(data)) + b"WAVEfmt " + layout
                                         + b"data" + struct.pack("<I", len(data)) + data)
        flags += ["--input", scratch / "in.wav"]
    for frame, number, value in gestures(theirs):
        flags += ["--set", f"{addresses[number]}={value}@{frame}"]
    return flags


def held_chord(keys: Sequence[int]) -> bytes:
    """A MIDI file."""
    track = b"".join(bytes([0, 0x90, key, 100]) for key in keys) + b"\xff\xff\xff\x7f\xff\x2f\x00"
    return b"MThd" + struct.pack(">IHHH", 6, 0, 1, 480) + b"MTrk" + struct.pack(">I", len(track)) + track


def first_line(text: str) -> str:
    return next((line.strip()[:160] for line in text.splitlines() if line.strip()), "no message")


class Reference:
    """What upstream makes of one program in one precision, kept in the cache."""

    def __init__(self, program: Program, precision: str = "-double") -> None:
        key = program.path.read_bytes() + f"{program.path}{program.library}".encode()
        self.program, self.precision = program, precision
        self.folder = upstream.CACHE / "results" / hashlib.sha256(key).hexdigest()[:20]
        if precision != "-double":
            self.folder /= precision.lstrip("-")
        self.folder.mkdir(parents=True, exist_ok=True)

    def describe(self) -> Json | None:
        """The JSON description, or None where upstream refuses the program."""
        verdict = self.folder / "verdict"
        if not verdict.exists():
            verdict.write_text(self.compile())
        if verdict.read_text() == "refused":
            return None
        if verdict.read_text() != "accepted":
            raise Skip(verdict.read_text())
        try:
            text = next(self.folder.glob("*.json")).read_text(errors="replace")
            description: Json = json.loads(text, strict=False)
        except (StopIteration, ValueError):
            raise Skip("upstream writes no valid JSON") from None
        return description

    def compile(self) -> str:
        try:
            done = upstream.to_cpp(self.program.path, self.program.library, self.folder, self.precision, "-json")
        except subprocess.TimeoutExpired:
            return "upstream takes too long"
        if done.returncode == 0:
            return "accepted"
        return "refused" if done.returncode == 1 and "ASSERT" not in done.stdout + done.stderr else "upstream crashes"

    def samples(self, description: Json, flags: str = "-O0") -> "array[float]":
        result = self.folder / f"samples{flags.split()[0]}.f64"
        if not result.exists():
            with tempfile.TemporaryDirectory() as scratch:
                result.write_bytes(self.render(description, flags, Path(scratch)))
        return array("d", result.read_bytes())

    def render(self, description: Json, flags: str, scratch: Path) -> bytes:
        sounds = any(widget["type"] == "soundfile" for widget in widgets(description["ui"]))
        home = self.program.path.parent
        (scratch / "in").write_bytes(array("d", stimulus(description["inputs"])).tobytes())
        moves = [word for gesture in gestures(description) for word in gesture]
        build = ["g++", "-w", "-fwrapv", *flags.split(), HOST, "-o", scratch / "host", "-I", self.folder,
                 "-I", home, "-I", upstream.ARCHITECTURE, *(["-DWITH_SOUNDFILES", "-lsndfile"] if sounds else [])]
        try:
            if upstream.run(build).returncode:
                raise Skip("upstream's C++ does not build")
            if upstream.run([scratch / "host", scratch / "in", scratch / "out", FRAMES, home, *moves]).returncode:
                raise Skip("upstream's program crashes")
        except subprocess.TimeoutExpired:
            raise Skip("upstream takes too long") from None
        return (scratch / "out").read_bytes()


# Given a program, the command under test and a scratch folder, says what is wrong.
Check = Callable[[Program, str, Path], str | None]


def judge(program: Program, check: Check, faust2: str) -> tuple[str, str]:
    try:
        with tempfile.TemporaryDirectory() as scratch:
            wrong = check(program, faust2, Path(scratch))
    except Skip as reason:
        return "skipped", str(reason)
    except subprocess.TimeoutExpired:
        return "failed", f"no answer in {upstream.TIMEOUT} s"
    except ValueError as error:
        return "failed", f"unreadable output: {error}"
    return ("failed", wrong) if wrong else ("passed", "")


def main(check: Check, usage: str | None, readable: Check | None = None) -> int:
    parser = argparse.ArgumentParser(description=usage, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("suites", nargs="+", metavar="SUITE",
                        help="`debian` (the examples of faust-common), `library` (the tests inside the "
                             "current standard library), a file or a folder")
    parser.add_argument("--faust2", default="target/release/faust2", help="the command under test")
    parser.add_argument("--only", default="", metavar="REGEX", help="programs whose name matches")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="one program in N")
    parser.add_argument("-j", type=int, help="programs at a time")
    if readable:
        parser.add_argument("--readable", action="store_const", dest="check", const=readable,
                            help="judge the Rust of `faust2 compile`, through -inj")
    parser.set_defaults(check=check)
    options = parser.parse_args()
    upstream.install()
    chosen = [p for suite in options.suites for p in programs(suite) if re.search(options.only, p.name)]
    chosen = chosen[::options.every]
    tally: Counter[str] = Counter()
    with ProcessPoolExecutor(options.j) as pool:
        verdicts = pool.map(partial(judge, check=options.check, faust2=options.faust2), chosen)
        for program, (verdict, reason) in zip(chosen, verdicts):
            tally[verdict] += 1
            if reason:
                print(f"{verdict}: {program.name}: {reason}", flush=True)
    print(f"{tally['passed']} passed, {tally['failed']} failed, {tally['skipped']} skipped")
    return 1 if tally["failed"] or not tally["passed"] else 0
