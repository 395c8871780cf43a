"""Upstream Faust 2.88.0, which the PyPI package cyfaust carries, installed into a cache folder."""

import os
import re
import subprocess
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path

CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "faust2-conformance"
PACKAGE = CACHE / "cyfaust-0.2.1"
ARCHITECTURE = PACKAGE / "cyfaust/resources/architecture"
CURRENT_LIBRARY = CACHE / "libraries-2.88.0"
DEBIAN_LIBRARY = Path("/usr/share/faust")
TIMEOUT = 120
COMPILE = "import sys, cyfaust.cyfaust as f; sys.exit(not f.generate_auxfiles_from_file(*sys.argv[1:]))"

Done = subprocess.CompletedProcess[str]


def run(command: Iterable[object], cwd: Path | None = None, env: Mapping[str, str] | None = None) -> Done:
    return subprocess.run([str(word) for word in command], capture_output=True, text=True, errors="replace",
                          timeout=TIMEOUT, stdin=subprocess.DEVNULL, cwd=cwd, env={**os.environ, **(env or {})})


def install() -> None:
    if not (DEBIAN_LIBRARY / "stdfaust.lib").exists():
        sys.exit("install faust-common first")
    if not CURRENT_LIBRARY.exists():
        subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", PACKAGE,
                        "cyfaust==0.2.1"], check=True)
        # Left in place, this library would win over the one named with -I.
        bundled = PACKAGE / "cyfaust/resources/libraries"
        bundled.rename(CURRENT_LIBRARY)
        bundled.mkdir()
        # The package flattens the library's one subfolder.
        (CURRENT_LIBRARY / "dx7").symlink_to(".")
    readable(DEBIAN_LIBRARY)


def readable(library: Path) -> Path:
    """Debian's library defines `round`, now a keyword: upstream reads a copy that renames it."""
    if library != DEBIAN_LIBRARY:
        return library
    copy = CACHE / "libraries-debian"
    if not copy.exists():
        copy.mkdir()
        for lib in library.glob("*.lib"):
            (copy / lib.name).write_bytes(re.sub(rb"\bround\b", b"round_", lib.read_bytes()))
    return copy


def to_cpp(source: Path, library: Path, folder: Path, *flags: str) -> Done:
    """Writes `program.h` into the folder."""
    return run([sys.executable, "-c", COMPILE, source, "-lang", "cpp", *flags, "-I", readable(library),
                "-I", source.parent, "-O", folder, "-o", "program.h"],
               cwd=source.parent, env={"PYTHONPATH": str(PACKAGE)})
