"""Build the release. scripts/release runs this in the checkout, and names where it was started."""

import hashlib
import os
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from pathlib import Path

from archives import write_tar, write_zip
from arguments import parse
from notices import notices
from targets import Target
from wheels import write_wheel

VERSION = "0.2.0"


def compile_program(target: Target) -> bytes:
    """Return the target's program, which knows its release."""
    linker = f"-ldflags=-s -w -X github.com/pupgen/pupgen/internal/version.release=v{VERSION}"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, target.program)
        target.go(
            "build",
            "-trimpath",
            "-buildvcs=false",
            linker,
            "-o",
            str(path),
            "./cmd/pupgen",
        )
        return path.read_bytes()


def manual() -> dict[str, bytes]:
    """Return the README, and the pages, examples and folder that it refers to."""
    paths = [Path("README.md"), Path("out/README.md")]
    paths += [*Path("docs").rglob("*"), *Path("examples").rglob("*")]
    return {path.as_posix(): path.read_bytes() for path in paths if path.is_file()}


def licences_of(target: Target) -> dict[str, bytes]:
    """Return pupgen's licence, and those of the modules in the target's program."""
    return {
        "LICENSE": Path("LICENSE").read_bytes(),
        "THIRD-PARTY-NOTICES.txt": notices(target).encode(),
    }


def build(out: Path, target: Target) -> list[Path]:
    """Write the target's archive and wheel."""
    program = compile_program(target)
    licences = licences_of(target)
    folder = f"pupgen-{VERSION}-{target.name}"
    contents = {target.program: program} | licences | manual()
    suffix, write = (
        (".zip", write_zip) if target.system == "windows" else (".tar.gz", write_tar)
    )
    archive = out / (folder + suffix)
    write(
        archive,
        {f"{folder}/{name}": content for name, content in contents.items()},
        f"{folder}/{target.program}",
    )
    return [archive, write_wheel(out, target, VERSION, program, licences)]


def main(out: Path, targets: list[Target]) -> None:
    """Build for the targets. The checksums come last, so they mark a whole release."""
    out.mkdir(parents=True, exist_ok=True)
    checksums = out / "SHA256SUMS"
    checksums.unlink(missing_ok=True)
    lines = []
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for path in chain.from_iterable(pool.map(lambda t: build(out, t), targets)):
            print(path, flush=True)
            lines.append(
                f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}\n"
            )
    checksums.write_bytes("".join(lines).encode())
    print(checksums)


if __name__ == "__main__":
    main(*parse(sys.argv[2:], Path(sys.argv[1])))
