"""The study driver, on a real scheduler with two workers on loopback. PACKBAY names the binary."""

import csv
import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
BINARY = str(Path(os.environ.get("PACKBAY", ROOT / "target/debug/packbay")).resolve())
STUDY = """scene = "scenes/cogs.toml"
seeds = 2
moves = 300
[vary]
clearance = [0, 2]
enclosure.box = [[120, 120, 100], [130, 70, 100], [5, 5, 5]]
"""
SCENE = """goal = "height"
[enclosure]
box = [1, 1, 1]
[[part]]
mesh = "../meshes/cog.stl"
count = 2
"""
# Notes each call. The first one kills its worker, which is its parent.
WRAPPER = """#!/bin/sh
echo "$@" >> "{0}/calls"
if mkdir "{0}/killed" 2>/dev/null; then kill -9 $PPID; exit; fi
exec "{1}" "$@"
"""


@pytest.fixture
def folder(tmp_path):
    for name, data in [
        ("study.toml", STUDY.encode()),
        ("scenes/cogs.toml", SCENE.encode()),
        ("meshes/cog.stl", (ROOT / "meshes/cog.stl").read_bytes()),
    ]:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(data)
    return tmp_path


@pytest.fixture
def cluster(tmp_path_factory):
    home, started = tmp_path_factory.mktemp("cluster"), []

    def start(*words):
        options = ["--scheduler-file", "scheduler.json", "--host", "127.0.0.1", "--no-dashboard"]
        options += ["--dashboard-address", "127.0.0.1:0"]
        started.append(subprocess.Popen([sys.executable, "-m", "dask", *words, *options], cwd=home))

    try:
        start("scheduler", "--port", "0")
        for _ in range(2):
            start("worker", "--no-nanny", "--nthreads", "1")
        file = home / "scheduler.json"
        while not (file.exists() and file.read_text().endswith("}")):
            assert started[0].poll() is None
            time.sleep(0.1)
        yield json.loads(file.read_text())["address"], started[1:]
    finally:
        for process in started:
            process.kill()
            process.wait()


def drive(folder, *options):
    command = [sys.executable, "-B", "-m", "packbay_study", "study.toml", "--binary", BINARY]
    return subprocess.run(
        [*command, *options], cwd=folder, capture_output=True, text=True, timeout=300, check=False
    )


def test_a_study_survives_a_lost_worker_and_resumes(folder, cluster):
    address, workers = cluster
    wrapper = folder / "wrapper"
    wrapper.write_text(WRAPPER.format(folder, BINARY))
    wrapper.chmod(0o755)
    options = ["--scheduler", address, "--worker-binary", str(wrapper)]

    done = drive(folder, *options)
    assert done.returncode == 0, done.stderr
    assert {worker.poll() for worker in workers} == {None, -signal.SIGKILL}
    assert "12/12" in done.stderr and "4 failed runs" in done.stdout
    calls = (folder / "calls").read_text().splitlines()
    assert len(calls) == 13 and not any(str(folder) in call for call in calls)
    rows = list(csv.DictReader((folder / "results/ranking.csv").read_text().splitlines()))
    assert len({row["design"] for row in rows}) == 4

    (folder / rows[0]["file"]).unlink()
    assert "11 are finished" in drive(folder, *options).stderr
    assert len((folder / "calls").read_text().splitlines()) == 14
    (folder / "results").rename(folder / "moved")
    (folder / "meshes/cog.stl").unlink()
    assert (
        subprocess.run(
            [BINARY, "check", rows[0]["file"].replace("results", "moved")], cwd=folder, check=False
        ).returncode
        == 0
    )


def test_workers_find_the_command_of_their_own_environment(folder, cluster):
    (folder / "study.toml").write_text(STUDY.partition("[vary]")[0])
    (folder / "scenes/cogs.toml").write_text(SCENE.replace("1, 1, 1", "120, 120, 100"))
    done = drive(folder, "--scheduler", cluster[0])
    assert done.returncode == 0 and done.stderr.count(": legal") == 2, done.stderr


def test_the_local_cluster_is_sized_by_the_cores_that_may_be_used():
    script = """import argparse, os
os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
from packbay_study.driver import connect
with connect(argparse.Namespace(workers=None, scheduler=None), 1) as client:
    print(len(client.nthreads()))"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "1\n"


def test_the_manuals_study_runs_on_a_local_cluster(tmp_path):
    text = re.search("```toml\n(.*?)```", (ROOT / "docs/studies.md").read_text(), re.DOTALL)[1]
    text = re.sub("time = .*", "moves = 200", re.sub("seeds = .*", "seeds = 1", text))
    (tmp_path / "study.toml").write_text(text)
    subprocess.run([BINARY, "example", "cogs-16", "."], cwd=tmp_path, check=True)
    done = drive(tmp_path, "--workers", "2")
    assert done.returncode == 0 and "6/6" in done.stderr, done.stderr


@pytest.mark.parametrize(
    ("right", "wrong", "phrase"),
    [
        ("seeds", "seed", "study.toml: unknown key `seed`"),
        ("[0, 2]", "2", "`vary.clearance` must be a list"),
        ("clearance", "clearence", "did you mean `clearance`"),
        ("seeds = 2", "seeds = 99999", "limit"),
        ("cogs.toml", "none.toml", "no such scene"),
    ],
)
def test_mistakes_are_refused_before_any_run(folder, right, wrong, phrase):
    (folder / "study.toml").write_text(STUDY.replace(right, wrong))
    done = drive(folder)
    assert done.returncode == 2 and phrase in done.stderr and not (folder / "results").exists()
