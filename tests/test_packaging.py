from importlib.metadata import requires

from packaging.requirements import Requirement


def test_no_marker_compares_a_kernels_release_as_a_version():
    """pip 24.1 to 25.3 fail on a name such as 6.8.0-45-generic, even after a false `and`."""
    markers = [str(Requirement(line).marker) for line in requires("unitsel")]
    for name in ("platform_release", "platform_version"):
        assert all(marker.count(name) == marker.count(f" in {name}") for marker in markers)
