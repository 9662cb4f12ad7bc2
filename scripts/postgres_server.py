"""A throwaway PostgreSQL server for the tests and the benchmark, from the installed programs."""

import os
import shlex
import shutil
import subprocess
from pathlib import Path
from tempfile import mkdtemp
from typing import Any
from urllib.parse import quote

HOW_TO_INSTALL = (
    "Install the server (Debian: apt-get install postgresql), "
    "or name the folder that holds initdb in GASLEDGER_POSTGRES_BIN."
)


def find_programs() -> Path | None:
    """The folder that holds initdb and pg_ctl. Debian keeps it off the PATH."""
    if named := os.environ.get("GASLEDGER_POSTGRES_BIN"):
        found = shutil.which("initdb", path=named)
    else:
        debian = Path("/usr/lib/postgresql").glob("[0-9]*/bin/initdb")
        newest = max(debian, key=lambda path: float(path.parts[-3]), default=None)
        found = shutil.which("initdb") or newest
    return Path(found).resolve().parent if found else None


class Server:
    """Listens on a Unix socket alone, in a private folder that `close` deletes."""

    def __init__(self, programs: Path) -> None:
        self.programs = programs
        self.home = Path(mkdtemp(prefix="gasledger-pg-"))
        self.data, self.log = self.home / "data", self.home / "log"
        self.owner: dict[str, Any] = {}
        try:
            if hasattr(os, "geteuid") and os.geteuid() == 0:  # PostgreSQL refuses to run as root.
                import pwd  # Absent on Windows, where this module is still imported.

                nobody = pwd.getpwnam("nobody")
                os.chown(self.home, nobody.pw_uid, nobody.pw_gid)
                self.owner = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
            self._run("initdb", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-locale", "-N")
            self.start()
        except BaseException:
            self.close()
            raise

    def url(self, database: str = "postgres") -> str:
        return f"postgresql://postgres@/{database}?host={quote(str(self.home))}"

    def start(self) -> None:
        options = shlex.join(["-h", "", "-k", str(self.home)])
        self._run("pg_ctl", "start", "--wait", "--log", str(self.log), "-o", options)

    def stop(self) -> None:
        if (self.data / "postmaster.pid").exists():
            self._run("pg_ctl", "stop", "--wait", "--mode", "fast")

    def close(self) -> None:
        self.stop()
        shutil.rmtree(self.home)

    def _run(self, program: str, *arguments: str) -> None:
        command = [str(self.programs / program), "-D", str(self.data), *arguments]
        done = subprocess.run(command, cwd=self.home, capture_output=True, text=True, **self.owner)
        if done.returncode:
            log = self.log.read_text(errors="replace") if self.log.exists() else ""
            raise RuntimeError(f"{shlex.join(command)} failed:\n{done.stderr}{log}")
