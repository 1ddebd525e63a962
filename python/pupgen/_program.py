"""Running the program that comes with the wheel."""

import contextlib
import functools
import os
import subprocess
import sys
import time
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import IO

BAD_INPUT = 2
QUIET_SECONDS = 2.0  # a shorter run shows no progress


class InputError(ValueError):
    """The data or a keyword cannot be used."""


class InputWarning(UserWarning):
    """The problem that was solved may not be the one that is meant."""


def warn(text: str) -> None:
    """Warn at the line that called this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, InputWarning, stacklevel=level)


@functools.cache
def program() -> str:
    """Return the path of the program. PUPGEN_PROGRAM names another one."""
    if path := os.environ.get("PUPGEN_PROGRAM"):
        return path
    name, home = (
        "pupgen.exe" if os.name == "nt" else "pupgen",
        Path(__file__).parents[1],
    )
    # The record says where pip has put it, except under --target.
    candidates = [home / "bin" / name]
    for record in home.glob("pupgen-*.dist-info/RECORD"):
        paths = [row.split(",")[0] for row in record.read_text("utf-8").splitlines()]
        candidates += [home / path for path in paths if Path(path).name == name]
    for candidate in candidates:
        if candidate.is_file():
            return str(candidate.resolve())
    raise FileNotFoundError("the program pupgen is missing; install the wheel again")


def run(folder: Path, arguments: Iterable[str], progress: bool) -> str:
    """Run the program, and return what it prints. The folder is this call's own.

    The first KeyboardInterrupt asks for the result so far. It is raised only if there
    is none, and a second one is raised at once.
    """
    messages: list[str] = []
    interrupted = False
    with (
        open(folder / "output", "w+", encoding="utf-8") as output,
        subprocess.Popen(
            [program(), *arguments],
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=subprocess.PIPE,
            bufsize=0,
            env=os.environ | {"PUPGEN_CALLER": str(folder)},
            # The terminal's Ctrl-C must not reach it too, as a second one ends it.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        ) as process,
    ):
        assert process.stdin and process.stderr
        try:
            try:
                listen(process.stderr, messages, progress)
            except KeyboardInterrupt:
                interrupted = True
                with contextlib.suppress(OSError):  # it has ended already
                    process.stdin.write(b"!")
                listen(process.stderr, messages, progress)
            process.wait()
        finally:
            process.kill()
            process.wait()
        output.seek(0)
        printed = output.read()
    return conclude(process.returncode, printed, messages, folder, interrupted)


def listen(stream: IO[bytes], messages: list[str], progress: bool) -> None:
    """Collect the program's messages until it ends, and keep a line of progress."""
    began, shown, rest = time.monotonic(), 0, b""
    try:
        while chunk := stream.read(1 << 16):
            *lines, rest = (rest + chunk).split(b"\n")
            for line in (line.decode(errors="replace") for line in lines):
                if not line.startswith("progress: "):
                    messages.append(line)
                elif progress and time.monotonic() - began > QUIET_SECONDS:
                    line = line.removeprefix("progress: ").ljust(shown)
                    print("\r" + line, end="", file=sys.stderr, flush=True)
                    shown = len(line)
    finally:
        if shown:
            print("\r" + " " * shown, end="\r", file=sys.stderr, flush=True)


def conclude(
    code: int, printed: str, messages: list[str], folder: Path, interrupted: bool
) -> str:
    """Turn the messages into warnings and errors."""
    errors = []
    for message in messages:
        kind, _, text = without_folder(message, folder).partition(": ")
        if kind == "warning":
            warn(text)
        elif kind == "pupgen":
            errors.append(text)
    if interrupted and (errors or code < 0):
        raise KeyboardInterrupt
    if code == BAD_INPUT and errors:
        raise InputError(errors[-1])
    if errors or code not in (0, 1, 3):
        cause = "\n".join(errors or messages[-20:])
        raise RuntimeError(f"pupgen ended with the code {code}: {cause}")
    return printed


def without_folder(text: str, folder: Path) -> str:
    """Leave out the temporary folder, whose files are named like the keywords."""
    return text.replace(f"{folder}{os.sep}", "")
