"""The wheel holds all that the packages hold, and the demo runs from it outside the checkout."""

import shlex
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from zipfile import ZipFile

ROOT = Path(__file__).parents[3]
PACKAGES = ("domain", "projections", "ledger")
FROM_THE_WHEEL = f"""
import sys
sys.path = [sys.argv.pop(1), *(p for p in sys.path if p != {str(ROOT)!r})]
import ledger.cli
assert ledger.cli.__file__.startswith(sys.path[0])
ledger.cli.main()
"""


def test_the_demo_and_what_it_suggests_run_from_the_wheel(gasledger, tmp_path):
    offline = ["--no-isolation"] if find_spec("hatchling") else []
    build = [sys.executable, "-m", "build", "--wheel", *offline, "--outdir", tmp_path, ROOT]
    subprocess.run(build, cwd=tmp_path, check=True)
    with ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site := tmp_path / "site")
        packed = {name for name in wheel.namelist() if name.startswith(PACKAGES)}
    files = (path for package in PACKAGES for path in (ROOT / package).rglob("*"))
    sources = (path for path in files if path.is_file() and "__pycache__" not in path.parts)
    assert packed == {path.relative_to(ROOT).as_posix() for path in sources}

    def run(*words):
        command = [sys.executable, "-c", FROM_THE_WHEEL, site, *words]
        done = subprocess.run(
            command, cwd=tmp_path, env=gasledger.env, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    story, _, suggestions = run("demo", "--db", "my demo.db").partition("Next:\n")
    assert "Invented:" in story
    assert "discount set → eco" in story
    for line in suggestions.splitlines():
        _, *words = shlex.split(line)
        run(*words, *(["--help"] if words[0] == "serve" else []))
    assert (tmp_path / "notice.pdf").read_bytes().startswith(b"%PDF")
