"""The installed command, as a real process."""

import json
import os
import subprocess
import sys
from pathlib import Path

PROGRAM = str(Path(sys.executable).with_name("gasledger"))
# Whatever the developer's locale, every process that a test starts speaks English and logs nothing.
os.environ["LANGUAGE"] = "en"
for setting in ("GASLEDGER_LANGUAGE", "GASLEDGER_LOG"):
    os.environ.pop(setting, None)


class Command:
    def __init__(self, folder, db):
        self.folder = folder
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("GASLEDGER_")}
        self.env = inherited | {"GASLEDGER_DB": str(db), "GASLEDGER_DEBUG": "1"}

    def start(self, *words, **options):
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        command = [PROGRAM, *map(str, words)]
        return subprocess.Popen(
            command, cwd=self.folder, env=self.env, encoding="utf-8", **pipes | options
        )

    def __call__(self, *words, status=0, **options):
        process = self.start(*words, **options)
        out, err = process.communicate()
        assert "Traceback" not in err, err
        assert process.returncode == status, out + err
        return subprocess.CompletedProcess(words, status, out, err)

    def json(self, *words, status=0):
        return json.loads(self(*words, "--json", status=status).stdout)
