"""The platforms that a release is built for."""

import os
import subprocess
from dataclasses import dataclass


@dataclass(frozen=True)
class Target:
    """A platform, by Go's names and by pip's."""

    system: str
    arch: str
    wheel_tags: tuple[str, ...]
    has_highsbox: bool = True

    @property
    def name(self) -> str:
        """The platform as the archive's name has it."""
        return f"{self.system}-{self.arch}"

    @property
    def program(self) -> str:
        """The file name of pupgen."""
        return "pupgen.exe" if self.system == "windows" else "pupgen"

    def go(self, *args: str) -> str:
        """Run the go command for this platform's oldest processors, and return its output."""
        env = os.environ | {
            "GOOS": self.system,
            "GOARCH": self.arch,
            "GOAMD64": "v1",
            "GOARM64": "v8.0",
            "CGO_ENABLED": "0",
        }
        return subprocess.check_output(["go", *args], env=env, encoding="utf-8")


# Even without cgo, purego links the Linux program to glibc, so no tag claims musl.
# Go itself sets the oldest macOS. internal/releasetest holds the tags to both.
TARGETS = (
    Target("linux", "amd64", ("manylinux2014_x86_64", "manylinux_2_17_x86_64")),
    Target("linux", "arm64", ("manylinux2014_aarch64", "manylinux_2_17_aarch64")),
    Target("darwin", "amd64", ("macosx_12_0_x86_64",)),
    Target("darwin", "arm64", ("macosx_12_0_arm64",)),
    Target("windows", "amd64", ("win_amd64",)),
    Target("windows", "arm64", ("win_arm64",), has_highsbox=False),
)
