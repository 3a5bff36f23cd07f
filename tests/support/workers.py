"""Lets pytest's worker processes build a large fixture together, and not each for itself."""

import fcntl
import os


def common_folder(tmp_path_factory, name):
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / name
    folder.mkdir(exist_ok=True)
    return folder


def share_out(folder, jobs):
    """Runs each job, by name, that no other worker has begun. Returns when all are done."""
    for wait in (fcntl.LOCK_NB, 0):
        for name, job in jobs.items():
            with (folder / f"{name}.lock").open("a") as lock:
                try:
                    fcntl.flock(lock, fcntl.LOCK_EX | wait)
                except BlockingIOError:
                    continue
                if not (done := folder / f"{name}.done").exists():
                    job()
                    done.touch()
