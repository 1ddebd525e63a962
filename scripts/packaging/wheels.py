"""Python wheels that carry the program and the module that runs it."""

import os
from pathlib import Path

from archives import TIMESTAMP, add_to_zip
from targets import Target
from wheel.wheelfile import WheelFile  # type: ignore[import-untyped]

# WheelFile adds the RECORD of hashes, and dates it by this variable.
os.environ["SOURCE_DATE_EPOCH"] = str(TIMESTAMP)

SUMMARY = "Model, solve and certify the p-median problem with user preferences"


def write_wheel(
    out: Path, target: Target, version: str, program: bytes, licences: dict[str, bytes]
) -> Path:
    """Write a wheel that makes pip install the module, and the program among its scripts."""
    info = f"pupgen-{version}.dist-info"
    script = f"pupgen-{version}.data/scripts/{target.program}"
    metadata = [
        "Metadata-Version: 2.4",
        "Name: pupgen",
        f"Version: {version}",
        f"Summary: {SUMMARY}",
        "License: MIT, with third-party parts under their own licences",
        *(f"License-File: {name}" for name in licences),
        "Requires-Python: >=3.10",
        "Requires-Dist: numpy>=1.22",
    ]
    if target.has_highsbox:
        metadata += [
            "Provides-Extra: highs",
            'Requires-Dist: highsbox>=1.10; extra == "highs"',
        ]
    layout = [
        "Wheel-Version: 1.0",
        "Generator: pupgen",
        "Root-Is-Purelib: false",
        *(f"Tag: py3-none-{tag}" for tag in target.wheel_tags),
    ]
    module = [*Path("python/pupgen").glob("*.py"), Path("python/pupgen/py.typed")]
    files = {
        script: program,
        **{f"pupgen/{path.name}": path.read_bytes() for path in module},
        **{f"{info}/licenses/{name}": text for name, text in licences.items()},
        f"{info}/METADATA": "\n".join([*metadata, ""]).encode(),
        f"{info}/WHEEL": "\n".join([*layout, ""]).encode(),
    }
    path = out / f"pupgen-{version}-py3-none-{'.'.join(target.wheel_tags)}.whl"
    with WheelFile(path, "w") as wheel:
        add_to_zip(wheel, files, script)
    return path
