"""Creates the checkout's virtual environment on first use. Standard library only."""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HOME = ROOT / ".venv"


def program(name: str, home: Path = HOME) -> str:
    return str(home / ("Scripts" if os.name == "nt" else "bin") / name)


def install(home: Path, *requirements: str) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("gasledger needs Python 3.11 or later. Install it and run this again.")
    steps = [[program("python", home), "-m", "pip", "install", "--quiet", *requirements]]
    if not Path(program("pip", home)).exists() and not Path(program("pip.exe", home)).exists():
        steps.insert(0, [sys.executable, "-m", "venv", str(home)])
    for step in steps:
        done = subprocess.run(step, cwd=ROOT, capture_output=True, text=True, errors="replace")
        if done.returncode:
            sys.exit(
                f"{done.stdout}{done.stderr}\nSet-up failed at: {' '.join(step)}\n"
                "It needs Python's venv module (Debian: python3-venv) and a network connection."
            )


def prepare(*extras: str) -> None:
    """Installs the project, again only when its requirements or its place have changed."""
    wanted = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    digest = hashlib.sha256(wanted + os.fsencode(ROOT)).hexdigest()
    stamp = HOME / "installed"
    have = stamp.read_text().split() if stamp.exists() else []
    if have[:1] != [digest]:
        have = [digest]
    elif "dev" in have or set(extras) <= set(have):
        return
    print("Setting up .venv. This happens once and takes about a minute.", file=sys.stderr)
    install(HOME, "-c", "constraints.txt", "-e", f".[{','.join(extras)}]" if extras else ".")
    stamp.write_text(" ".join([*have, *extras]))


def become(name: str, *arguments: str) -> None:
    command = [program(name), *arguments]
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)
