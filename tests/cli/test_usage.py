"""What every command does about paths, encodings and interruptions."""

import os
import signal
import subprocess
import sys
from importlib.metadata import version

import pytest

# Presses Ctrl-C once the query has run for a while.
INTERRUPTED = """
import os, signal, threading
import samkit.warehouse.query
from samkit.cli import main
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(1.5, os.kill, (os.getpid(), signal.SIGINT)).start()
main(["sql", "SELECT sum(hash(i)) FROM range(1000000000000) AS numbers(i)"])
"""


def test_the_version_is_printed(run):
    assert run("--version") == (0, f"samkit {version('samkit')}\n", "")


def test_a_wrong_path_is_named_for_what_it_is(small, run):
    file = small / "samkit.toml"
    assert "name the project's folder" in run("build", "-p", file).err
    assert "there is no such folder" in run("check", "-p", small / "elsewhere").err
    assert "no gate stopped" in run("sql", "--failed", "-p", small).err
    assert run("init", file).err == f"error: {file}: File exists\n"


def test_persian_reaches_a_pipe_whatever_the_code_page(small):
    command = [sys.executable, "-m", "samkit", "sql", "SELECT 'نفت' AS oil", "--format", "csv"]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run(command, cwd=small, env=environment, check=True, capture_output=True)
    assert done.stdout.decode().split() == ["oil", "نفت"]


@pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals")
def test_ctrl_c_in_a_long_query_shows_no_traceback(small):
    command = [sys.executable, "-c", INTERRUPTED]
    done = subprocess.run(command, cwd=small, check=False, capture_output=True, timeout=120)
    assert (done.returncode, done.stderr) == (128 + signal.SIGINT, b"")
