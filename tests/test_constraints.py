"""constraints.txt agrees with the requirements. If it does not, run .ci/lock."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]


def requirements_in(path):
    lines = path.read_text("utf-8").splitlines()
    return [Requirement(line) for line in lines if line and not line.startswith(("#", "-r "))]


def test_every_line_is_one_exact_version():
    for pin in requirements_in(ROOT / "constraints.txt"):
        assert [each.operator for each in pin.specifier] == ["=="], pin


@pytest.mark.parametrize("platform", ["linux", "darwin", "win32"])
@pytest.mark.parametrize("python", ["3.11.0", "3.12.0", "3.15.0"])
def test_every_requirement_has_one_pin_within_its_range(python, platform):
    machine = {"python_full_version": python, "sys_platform": platform}
    pins = [
        (canonicalize_name(pin.name), next(iter(pin.specifier)).version)
        for pin in requirements_in(ROOT / "constraints.txt")
        if not pin.marker or pin.marker.evaluate(machine)
    ]
    build = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["build-system"]["requires"]
    wanted = [each for path in ROOT.glob("requirements*.txt") for each in requirements_in(path)]
    for requirement in (*wanted, *map(Requirement, build)):
        versions = [
            version for name, version in pins if name == canonicalize_name(requirement.name)
        ]
        assert len(versions) == 1, requirement
        assert versions[0] in requirement.specifier, requirement
