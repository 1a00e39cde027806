import os
import signal
import socket
import subprocess
import sys
from concurrent.futures import BrokenExecutor

import pytest

from samkit import Project, SamkitError
from samkit.pipeline.sweeps import checkpoints, chunks
from samkit.pipeline.sweeps.checkpoints import FOLDER, Checkpoints
from tests.projects import append, edit


@pytest.fixture
def after_first_chunk(monkeypatch):
    """Have something happen once, as soon as a sweep has saved its first chunk."""

    def arrange(event):
        save, events = Checkpoints.save, [event]

        def save_and_then(self, outcomes):
            save(self, outcomes)
            if events:
                events.pop()()

        monkeypatch.setattr(Checkpoints, "save", save_and_then)

    return arrange


@pytest.fixture
def interrupted(unswept, after_first_chunk):
    # A job started in the background inherits an ignored Ctrl-C.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    after_first_chunk(lambda: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        Project(unswept).simulate("noise", workers=1)
    signal.signal(signal.SIGINT, inherited)
    return unswept


@pytest.fixture
def solved_draws(monkeypatch):
    """The draws that are handed to workers."""
    draws, solve = [], chunks.solve_draws
    monkeypatch.setattr(chunks, "solve_draws", lambda j, c: draws.extend(c) or solve(j, c))
    return draws


def test_one_chunk_in_reverse_gives_the_same_results(unswept, serial, stored, monkeypatch):
    monkeypatch.setattr("samkit.pipeline.sweeps.run.in_chunks", lambda draws: [draws[::-1]])
    Project(unswept).simulate("noise", workers=1)
    assert stored(unswept) == stored(serial)


def test_two_processes_do_too_from_a_script_with_no_main_guard(unswept, serial, stored, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import sys, samkit\nprint('ran')\nsamkit.Project(sys.argv[1]).simulate('noise', workers=2)"
    )
    done = subprocess.run([sys.executable, script, unswept], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "ran\n"), done.stderr
    assert stored(unswept) == stored(serial)


def test_an_interrupted_sweep_resumes(interrupted, serial, stored, solved_draws, monkeypatch):
    assert Project(interrupted).sql("FROM results.sweeps").is_empty()
    monkeypatch.chdir(interrupted)
    Project().simulate("noise", workers=1)
    assert solved_draws == [*range(2, 9)]
    assert stored(interrupted) == stored(serial)
    assert not (interrupted / FOLDER).exists()


def rebuild_another_sam(folder):
    edit(folder / "assumptions.csv", "households,7", "households,8")
    Project(folder).build()


def damage_the_checkpoint(folder):
    [file] = (folder / FOLDER).rglob("*.json")
    edit(file, '"all", -', '"all", ')


def test_no_checkpoint_is_used_for_other_settings_code_or_sam(interrupted, monkeypatch):
    def resumes():
        def stop_at_the_start(message):
            if message.startswith(("Sweep noise", "Resuming noise")):
                raise KeyboardInterrupt(message)

        with pytest.raises(KeyboardInterrupt) as stop:
            Project(interrupted).simulate("noise", workers=1, progress=stop_at_the_start)
        return str(stop.value).startswith("Resuming")

    monkeypatch.setattr("samkit.pipeline.simulation.simulate._solve", lambda *_: None)
    file = interrupted / "samkit.toml"
    original = file.read_text()
    for addition in (
        "seed = 2",
        "[models.standard.elasticities]\ncet = 0.9",
        "[models.standard.closures.paper]\ncapital = 'mobile'",
        "[models.standard.scenarios.devaluation_10]\nshocks.exchange_rate = '+9%'",
        "[balance]\nerror = 0.2",
    ):
        append(file, addition)
        assert not resumes(), addition
        file.write_text(original)
    assert resumes()
    with monkeypatch.context() as upgraded:
        upgraded.setattr(checkpoints, "code_hash", lambda: "another")
        assert not resumes()
    rebuild_another_sam(interrupted)
    assert not resumes()


def test_a_damaged_checkpoint_is_solved_again(interrupted, solved_draws):
    damage_the_checkpoint(interrupted)
    Project(interrupted).simulate("noise", workers=1)
    assert solved_draws == [*range(1, 9)]


def test_a_build_is_not_blocked_and_its_new_sam_keeps_the_sweep_out(
    unswept, after_first_chunk, monkeypatch
):
    monkeypatch.setattr("samkit.warehouse.store._LOCK_WAIT_SECONDS", 0)
    after_first_chunk(lambda: rebuild_another_sam(unswept))
    with pytest.raises(SamkitError, match="changed while noise ran"):
        Project(unswept).simulate("noise", workers=1)
    assert Project(unswept).sam()["government", "households"] == pytest.approx(8)
    assert Project(unswept).sql("FROM results.sweeps").is_empty()


def test_a_lost_worker_gives_a_plain_error(unswept, monkeypatch, run):
    def lost(job, chunk):
        raise BrokenExecutor("a worker was killed")

    monkeypatch.setattr(chunks, "solve_draws", lost)
    status, _, err = run("simulate", "-p", unswept, "noise", "--workers", 1)
    assert (status, "run it again to resume" in err) == (1, True)


def test_a_scheduler_that_does_not_answer_is_named(unswept, monkeypatch, run):
    monkeypatch.setattr("samkit.pipeline.sweeps.executors._CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        status, _, err = run("simulate", "-p", unswept, "noise", "--scheduler", address)
    assert (status, f"no Dask scheduler answers at '{address}'" in err) == (1, True)


def test_dask_gives_the_serial_results_though_a_worker_is_killed(
    unswept, serial, stored, monkeypatch, run, tmp_path
):
    from distributed import LocalCluster

    solve, killed, this_process = chunks.solve_draws, tmp_path / "killed", os.getpid()

    def die_once_midway(job, chunk):
        if 4 in chunk and not killed.exists() and os.getpid() != this_process:
            killed.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return solve(job, chunk)

    monkeypatch.setattr(chunks, "solve_draws", die_once_midway)
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        local_directory=tmp_path / "dask",
    ) as cluster:
        done = run("simulate", "-p", unswept, "noise", "--scheduler", cluster.scheduler_address)
    assert done.status == 0, done.err
    assert killed.exists()
    assert stored(unswept) == stored(serial)
