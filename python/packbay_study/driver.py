"""Runs a study file's grid of packbay runs on Dask, then ranks them.

Exit codes: 0 if a run found a legal layout, 1 if none did, 2 for bad input.
"""

import argparse
import hashlib
import io
import itertools
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dask
from dask.system import CPU_COUNT
from distributed import Client, LocalCluster, as_completed

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

FLAGS = ("time", "moves", "threads", "method", "schedule", "alternatives")
MOST_RUNS = 100_000
CONNECT_SECONDS = 30
LOG = "log.txt"


class StudyError(Exception):
    """Bad input. The message names the file and the cause."""


@dataclass(frozen=True)
class Study:
    scene: Path
    seeds: list[int]
    flags: list[str]
    threads: int
    # The --set values of each point of the grid.
    designs: list[list[str]]


@dataclass(frozen=True)
class Inputs:
    """A scene and the files that it reads, zipped under a folder named after their content."""

    archive: bytes
    scene: str


@dataclass(frozen=True)
class Run:
    name: str
    inputs: Inputs
    arguments: list[str]


def as_toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ",".join(f"{as_toml(k)}={as_toml(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ",".join(map(as_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False, default=str)


def axes(table: dict[str, Any], prefix: str = "") -> Iterator[list[str]]:
    """The settings along each axis of the grid. A dotted key is a nested table in TOML."""
    for key, values in table.items():
        step = f'"{key}"' if prefix and "." in key else key
        if isinstance(values, dict):
            yield from axes(values, f"{prefix}{step}.")
        elif isinstance(values, list) and values:
            yield list(dict.fromkeys(f"{prefix}{step}={as_toml(value)}" for value in values))
        else:
            raise StudyError(f"`vary.{prefix}{key}` must be a list of the values to try")


def read_study(path: Path) -> Study:
    try:
        data = path.read_bytes()
        is_wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
        try:
            text = data.decode("utf-16" if is_wide else "utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("cp1252")
        return parse_study(tomllib.loads(re.sub("\r\n?", "\n", text)), path.parent)
    except (OSError, ValueError, StudyError) as error:
        raise StudyError(f"{path}: {error}") from error


def parse_study(table: dict[str, Any], folder: Path) -> Study:
    known = ("scene", "seeds", "vary", *FLAGS)
    for key in table.keys() - known:
        raise StudyError(f"unknown key `{key}`; expected one of {', '.join(known)}")
    scene, seeds, vary = table.get("scene"), table.get("seeds", 1), table.get("vary", {})
    threads = table.setdefault("threads", 1)
    if not isinstance(scene, str):
        raise StudyError("`scene` must name a scene file")
    if not isinstance(vary, dict):
        raise StudyError("`vary` must be a table")
    if type(threads) is not int or threads < 1:
        raise StudyError("`threads` must be a whole number, 1 or more")
    if type(seeds) is int:
        seeds = list(range(1, min(seeds, MOST_RUNS + 1) + 1))
    if not (seeds and isinstance(seeds, list) and all(type(s) is int and s >= 0 for s in seeds)):
        raise StudyError("`seeds` must be how many to run, or a list of them")
    grid = itertools.islice(itertools.product(*axes(vary)), MOST_RUNS + 1)
    designs = [list(design) for design in grid]
    if len(designs) * len(seeds) > MOST_RUNS:
        raise StudyError(f"the study has more than the limit of {MOST_RUNS} runs")
    flags = [f"--{flag}={table[flag]}" for flag in FLAGS if flag in table]
    scene_path = Path(os.path.abspath(folder / scene.replace("\\", "/")))
    return Study(scene_path, list(dict.fromkeys(seeds)), flags, threads, designs)


def files_of(binary: str, scene: Path, settings: list[str]) -> frozenset[Path]:
    """This also checks the design, before anything is sent."""
    if not scene.is_file():
        raise StudyError(f"{scene}: there is no such scene")
    command = [binary, "inspect", f"./{scene.name}", "--json", *settings]
    done = subprocess.run(
        command, cwd=scene.parent, capture_output=True, encoding="utf-8", check=False
    )
    if done.returncode:
        raise StudyError(done.stderr.strip().removeprefix("error: "))
    files = [Path(file) for file in json.loads(done.stdout)["files"]]
    for file in filter(Path.is_absolute, files):
        raise StudyError(f"{scene}: workers cannot find {file}; give a path relative to the scene")
    return frozenset([scene, *(Path(os.path.abspath(scene.parent / file)) for file in files)])


def bundle(scene: Path, files: frozenset[Path]) -> Inputs:
    root = Path(os.path.commonpath([file.parent for file in files]))
    contents = {file.relative_to(root).as_posix(): file.read_bytes() for file in sorted(files)}
    digests = [(name, hashlib.sha256(data).hexdigest()) for name, data in contents.items()]
    folder, buffer = f"inputs/{fingerprint(digests)}", io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in contents.items():
            archive.writestr(f"{folder}/{name}", data)
    return Inputs(buffer.getvalue(), f"{folder}/{scene.relative_to(root).as_posix()}")


def fingerprint(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:10]


def plan(study: Study, binary: str) -> list[Run]:
    """A run's name follows from all that decides its result, so a finished one is found again."""
    runs: list[Run] = []
    bundles: dict[frozenset[Path], Inputs] = {}
    for design in study.designs:
        settings = [f"--set={setting}" for setting in design]
        files = files_of(binary, study.scene, settings)
        if files not in bundles:
            bundles[files] = bundle(study.scene, files)
        inputs, arguments = bundles[files], study.flags + settings
        values = "-".join(setting.partition("=")[2] for setting in design)
        words = [*re.findall(r"[A-Za-z0-9]+(?:\.[0-9]+)?", values[:40])]
        name = "-".join([*words, fingerprint([inputs.scene, arguments])])
        runs += [Run(f"{name}-seed{s}", inputs, [*arguments, f"--seed={s}"]) for s in study.seeds]
    return runs


def packer() -> Callable[[str, bytes, str, list[str]], dict[str, bytes]]:
    """Workers lack this module. A local function is sent to them whole, and not by its name,
    so it must call no other function of this module."""

    def pack(binary: str, archive: bytes, scene: str, arguments: list[str]) -> dict[str, bytes]:
        """Runs on a worker, in folders laid out as the study's own. Returns the result's files."""
        with tempfile.TemporaryDirectory(prefix="packbay-") as scratch:
            zipfile.ZipFile(io.BytesIO(archive)).extractall(scratch)
            out = Path(scratch, "runs", "run")
            # A worker's environment need not be on its PATH.
            program = shutil.which(binary) or shutil.which(
                binary, path=sysconfig.get_path("scripts")
            )
            command = [program or binary, "pack", scene, f"--out={out}", *arguments]
            done = subprocess.run(command, cwd=scratch, capture_output=True, check=False)
            log = done.stderr + done.stdout
            layout = out / "layout.json"
            if done.returncode not in (0, 1) or not layout.exists():
                errors = [line for line in log.splitlines() if line.startswith(b"error")]
                cause = errors[0] if errors else f"packbay ended with {done.returncode}".encode()
                return {LOG: log + cause + b"\n"}
            # A worker that is shut down interrupts its run, which is then no finished one.
            if json.loads(layout.read_bytes())["run"]["interrupted"]:
                return {LOG: log + b"the run was interrupted\n"}
            files = filter(Path.is_file, out.rglob("*"))
            return {LOG: log} | {
                file.relative_to(out).as_posix(): file.read_bytes() for file in files
            }

    return pack


def store(folder: Path, files: dict[str, bytes]) -> None:
    """The folder appears whole or not at all."""
    draft = folder.with_name(f".{folder.name}")
    shutil.rmtree(draft, ignore_errors=True)
    for name, data in files.items():
        (draft / name).parent.mkdir(parents=True, exist_ok=True)
        (draft / name).write_bytes(data)
    shutil.rmtree(folder, ignore_errors=True)
    draft.rename(folder)


@contextmanager
def connect(options: argparse.Namespace, threads: int) -> Iterator[Client]:
    with ExitStack() as stack:
        # Unlike the machine's count, Dask's heeds the process's affinity and quota.
        workers = options.workers or max(1, CPU_COUNT // threads)
        address = options.scheduler or stack.enter_context(
            LocalCluster(n_workers=workers, threads_per_worker=1, dashboard_address=None)
        )
        yield stack.enter_context(Client(address, timeout=CONNECT_SECONDS))


def execute(client: Client, binary: str, runs: list[Run], folder: Path) -> None:
    # As tasks, the archives stay with the scheduler, so they outlive any worker.
    archives = {run.inputs.scene: dask.delayed(bytes)(run.inputs.archive) for run in runs}
    task = dask.delayed(packer())
    tasks = [task(binary, archives[r.inputs.scene], r.inputs.scene, r.arguments) for r in runs]
    waiting = dict(zip(client.compute(tasks), runs, strict=True))
    if not client.nthreads():
        tell("waiting for a worker")
    for count, future in enumerate(as_completed(list(waiting)), 1):
        run = waiting.pop(future)
        if error := future.exception():
            files = {LOG: f"{type(error).__name__}: {' '.join(str(error).split())}\n".encode()}
        else:
            files = future.result()
        future.release()
        store(folder / run.name, files)
        tell(f"{count}/{len(runs)} {run.name}: {outcome(files)}")


def outcome(files: dict[str, bytes]) -> str:
    if "layout.json" not in files:
        return "FAILED: " + files[LOG].decode(errors="replace").splitlines()[-1]
    return "legal" if json.loads(files["layout.json"])["legal"] else "no legal layout"


def tell(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def conduct(options: argparse.Namespace) -> int:
    found = shutil.which(options.binary) or shutil.which(
        options.binary, path=sysconfig.get_path("scripts")
    )
    if not found:
        raise StudyError(f"`{options.binary}` is not found; install it, or give --binary")
    binary, study = os.path.abspath(found), read_study(options.study)
    runs, folder = plan(study, binary), options.out / "runs"
    folder.mkdir(parents=True, exist_ok=True)
    for archive in {run.inputs.archive for run in runs}:
        zipfile.ZipFile(io.BytesIO(archive)).extractall(options.out)
    left = [run for run in runs if not (folder / run.name / "layout.json").exists()]
    tell(f"{len(runs)} runs, of which {len(runs) - len(left)} are finished")
    if left:
        with connect(options, study.threads) as client:
            remote = options.worker_binary or ("packbay" if options.scheduler else binary)
            execute(client, remote, left, folder)
    # Runs of an earlier version of the study are kept, but not ranked.
    names = {run.name for run in runs}
    for earlier in [path for path in folder.iterdir() if path.name not in names]:
        (options.out / "earlier").mkdir(exist_ok=True)
        shutil.rmtree(options.out / "earlier" / earlier.name, ignore_errors=True)
        earlier.rename(options.out / "earlier" / earlier.name)
    return subprocess.run(
        [binary, "rank", f"--out={options.out}", "--", folder], check=False
    ).returncode


def main() -> int:
    parser = argparse.ArgumentParser(prog="packbay-study", description=__doc__)
    parser.add_argument("study", type=Path, help="the study file")
    parser.add_argument("--out", type=Path, default=Path("results"), help="default: results")
    parser.add_argument("--scheduler", help="a Dask scheduler's address; default: a local cluster")
    parser.add_argument("--workers", type=int, help="of the local cluster; default: by the cores")
    parser.add_argument("--binary", default="packbay", help="packbay on this machine")
    parser.add_argument("--worker-binary", help="packbay on the workers; default: on their PATH")
    try:
        return conduct(parser.parse_args())
    except (StudyError, OSError) as error:
        tell(f"error: {error}")
        return 2
    except KeyboardInterrupt:
        tell("interrupted; the same command goes on from here")
        return 130
