"""What pip calls to build a wheel from a clone. PEP 517 names the functions."""

import shutil
import subprocess
from pathlib import Path

from archives import write_tar
from release import VERSION, compile_program, licences_of
from targets import TARGETS
from wheels import write_wheel


def build_wheel(
    wheel_directory: str,
    config_settings: object = None,
    metadata_directory: object = None,
) -> str:
    """Build the wheel for the platform that Go runs on."""
    if shutil.which("go") is None:
        raise SystemExit(
            "Building pupgen needs Go, from https://go.dev/dl; a released wheel does not."
        )
    words = subprocess.check_output(["go", "env", "GOHOSTOS", "GOHOSTARCH"], text=True)
    host = "-".join(words.split())
    for target in TARGETS:
        if target.name == host:
            program, licences = compile_program(target), licences_of(target)
            out = Path(wheel_directory)
            return write_wheel(out, target, VERSION, program, licences).name
    raise SystemExit(
        f"pupgen has no wheel for {host}; go install ./cmd/pupgen may work."
    )


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """Pack the files that git tracks."""
    names = subprocess.check_output(["git", "ls-files", "-z"], text=True).split("\0")
    folder = f"pupgen-{VERSION}"
    files = {f"{folder}/{name}": Path(name).read_bytes() for name in names if name}
    about = f"Metadata-Version: 2.4\nName: pupgen\nVersion: {VERSION}\n"
    path = Path(sdist_directory, folder + ".tar.gz")
    write_tar(path, files | {f"{folder}/PKG-INFO": about.encode()}, program="")
    return path.name
