"""The command line of scripts/release. It needs only Python's own library."""

import argparse
import sys
from pathlib import Path

from targets import TARGETS, Target


def parse(args: list[str], start: Path) -> tuple[Path, list[Target]]:
    """Return the folder to write to, and the targets. A relative folder is below start."""
    names = [target.name for target in TARGETS]
    parser = argparse.ArgumentParser(
        prog="scripts/release",
        description="Build an archive and a Python wheel for each platform, "
        "and SHA256SUMS for them. Nothing is published.",
        epilog="example: scripts/release --platform windows-amd64",
    )
    parser.add_argument(
        "folder", nargs="?", help="where the files go (default: out/ in the checkout)"
    )
    parser.add_argument(
        "--platform",
        action="append",
        choices=names,
        metavar="NAME",
        help="build only for this one; it may be repeated. One of " + ", ".join(names),
    )
    given = parser.parse_args(args)
    folder = start / given.folder if given.folder else Path("out").resolve()
    return folder, [t for t in TARGETS if t.name in (given.platform or names)]


if __name__ == "__main__":
    parse(sys.argv[1:], Path.cwd())
