"""Checks that pip finds wheels on each platform and Python: python .ci/platforms.py

`pip install --dry-run --platform` reads markers as this machine's, so the project's own are
evaluated here. It also falls back on older wheels in silence, where a user's pip would try to
compile the newest source: a version below that on x86-64 Linux is therefore a fault too.
"""

import json
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import tomllib
from packaging.requirements import Requirement
from packaging.version import Version

PYTHONS = ("3.10", "3.11", "3.12", "3.13", "3.14")
EXTRAS = ("documents", "listening", "server", "webm")
GLIBC = ("manylinux2014", *(f"manylinux_2_{minor}" for minor in range(17, 37)))
# sys_platform, platform_machine, platform_release, and pip's tags.
PLATFORMS = {
    "Linux x86-64": ("linux", "x86_64", "6.1.0", tuple(f"{tag}_x86_64" for tag in GLIBC)),
    "Linux ARM": ("linux", "aarch64", "6.1.0", tuple(f"{tag}_aarch64" for tag in GLIBC)),
    "macOS 13 Intel": ("darwin", "x86_64", "22.6.0", ("macosx_13_0_x86_64",)),
    "macOS 13 ARM": ("darwin", "arm64", "22.6.0", ("macosx_13_0_arm64",)),
    "macOS 15 Intel": ("darwin", "x86_64", "24.6.0", ("macosx_15_0_x86_64",)),
    "macOS 15 ARM": ("darwin", "arm64", "24.6.0", ("macosx_15_0_arm64",)),
    "Windows x86-64": ("win32", "AMD64", "10", ("win_amd64",)),
    "Windows ARM": ("win32", "ARM64", "10", ("win_arm64",)),
}
# Those that docs/limits.md names. They are shown, and do not fail the check.
KNOWN_GAPS = {("macOS 13 Intel", "3.14"), ("macOS 15 Intel", "3.14")}
KNOWN_GAPS |= {("Windows ARM", python) for python in PYTHONS}


@cache
def resolve(wanted: tuple[str, ...], python: str, tags: tuple[str, ...]) -> dict[str, Version]:
    """The versions that pip would install; none if it finds no set of wheels."""
    with tempfile.TemporaryDirectory() as target:
        command = [sys.executable, "-m", "pip", "install", "--dry-run", "--quiet", "--report=-"]
        command += ["--only-binary=:all:", f"--python-version={python}", f"--target={target}"]
        command += [*(f"--platform={tag}" for tag in tags), *wanted]
        result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode:
        print(result.stderr.strip().splitlines()[-1], file=sys.stderr)
        return {}
    found = (item["metadata"] for item in json.loads(result.stdout)["install"])
    return {item["name"].lower(): Version(item["version"]) for item in found}


def faults(requirements: list[str], python: str, platform: str) -> list[str]:
    *values, tags = PLATFORMS[platform]
    names = ("sys_platform", "platform_machine", "platform_release", "python_version")
    environment = dict(zip(names, (*values, python), strict=True))
    wanted = tuple(
        f"{each.name}{each.specifier}"
        for each in map(Requirement, requirements)
        if each.name != "unitsel" and (not each.marker or each.marker.evaluate(environment))
    )
    found, newest = (resolve(wanted, python, t) for t in (tags, PLATFORMS["Linux x86-64"][-1]))
    older = [f"{name} after {own}" for name, own in found.items() if own < newest.get(name, own)]
    return older if found else ["some package"]


def main() -> None:
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    requirements = [*project["dependencies"], *(each for name in EXTRAS for each in extras[name])]
    status = 0
    for python in sys.argv[1:] or PYTHONS:
        for platform in PLATFORMS:
            missing = faults(requirements, python, platform)
            verdict = f"no wheel of {', '.join(missing)}" if missing else "ok"
            print(f"{platform}, Python {python}: {verdict}", flush=True)
            status |= bool(missing) and (platform, python) not in KNOWN_GAPS
    sys.exit(status)


if __name__ == "__main__":
    main()
