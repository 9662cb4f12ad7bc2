"""Nothing that a release offered has gone: no name, argument, flag, route, column or key."""

from pathlib import Path

from tests.release.surface import surface


def test_all_that_each_release_offered_is_still_there(tmp_path):
    offered, releases = surface(tmp_path), sorted(Path(__file__).parent.glob("*.txt"))
    assert releases
    for release in releases:
        gone = set(release.read_text(encoding="utf-8").splitlines()) - offered
        assert sorted(gone) == [], f"{release.stem} offered these. Add; do not rename or drop."
