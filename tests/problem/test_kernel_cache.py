"""The cache of compiled kernels, on a package of one small kernel."""

import errno
import importlib
import shutil
import sys
import threading
import tomllib
from pathlib import Path

import numba
import pytest

from problem import sources
from problem.compiling import COMPILING, StoppedError, announce_compiling
from problem.search import Request

FILES = {
    "__init__.py": "",
    "constants.py": "FACTOR = 2\n",
    "unrelated.py": "OTHER = 1\n",
    "callee.py": """
from problem.jit import step
from . import constants

@step
def scaled(x):
    return constants.FACTOR * x
""",
    "caller.py": """
from problem.jit import kernel
from tiny.callee import scaled

@kernel
def answer(x):
    return scaled(x) + 1
""",
}


@pytest.fixture
def package(tmp_path, monkeypatch):
    folder = tmp_path / "tiny"
    folder.mkdir()
    for name, text in FILES.items():
        (folder / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    yield folder
    forget()


def forget():
    for name in [name for name in sys.modules if name.partition(".")[0] == "tiny"]:
        del sys.modules[name]
    sources.source_digest.cache_clear()
    sources._read.cache_clear()
    importlib.invalidate_caches()


def run(module="caller", argument=10):
    """The kernel's answer in a new run, and whether it had to be compiled."""
    forget()
    kernel = importlib.import_module(f"tiny.{module}").answer
    return kernel(argument), "compiled" if kernel.stats.cache_misses else "loaded"


def cached(package):
    return sorted((package / "__pycache__").iterdir())


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


def test_each_signature_is_compiled_once(package):
    assert [run(), run(argument=0.25)] == [(21, "compiled"), (1.5, "compiled")]
    edit(package / "unrelated.py", "1", "2")
    assert [run(), run(argument=0.25)] == [(21, "loaded"), (1.5, "loaded")]


@pytest.mark.parametrize(
    ("name", "old", "new", "answer"),
    [
        ("caller.py", "+ 1", "+ 2", 22),
        ("callee.py", "* x", "+ x", 13),
        ("constants.py", "2", "3", 31),
    ],
)
def test_an_upgrade_of_anything_that_a_kernel_uses_compiles_it_again(
    package, name, old, new, answer
):
    run()
    edit(package / name, old, new)
    assert [run(), run()] == [(answer, "compiled"), (answer, "loaded")]
    assert len(cached(package)) == 1


def test_an_upgrade_during_a_run_does_not_pass_old_code_off_as_new(package):
    kernel = importlib.import_module("tiny.caller").answer
    edit(package / "constants.py", "2", "3")
    assert kernel(10) == 21
    assert run() == (31, "compiled")


def test_files_of_a_module_that_is_gone_and_of_numbas_own_cache_are_removed(package):
    run()
    (package / "caller.py").rename(package / "renamed.py")
    (package / "__pycache__" / "renamed.answer-5.py311.nbi").write_bytes(b"")
    assert run("renamed") == (21, "compiled")
    assert [path.name.split(".")[0] for path in cached(package)] == ["renamed"]


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[:-100], lambda data: data[:900] + bytes(99) + data[999:]],
    ids=["empty", "cut short", "overwritten"],
)
def test_a_damaged_file_is_replaced(package, damage):
    run()
    (path,) = cached(package)
    path.write_bytes(damage(path.read_bytes()))
    assert [run(), run()] == [(21, "compiled"), (21, "loaded")]


def test_a_full_disk_costs_only_the_time_to_compile(package, monkeypatch):
    def write_a_little(path, data):
        path.write_text("a little")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_a_little)
    assert [run(), run()] == [(21, "compiled")] * 2
    assert cached(package) == []


def test_a_cache_folder_that_is_lost_during_a_run_does_no_harm(package):
    kernel = importlib.import_module("tiny.caller").answer
    shutil.rmtree(package / "__pycache__")
    (package / "__pycache__").write_text("")
    assert kernel(10) == 21


def test_a_stop_ends_the_compiling_and_the_kernel_can_be_compiled_later(package):
    kernel, request = importlib.import_module("tiny.caller").answer, Request()
    gave_up, threads = threading.Event(), []

    def warm_up():
        threads.append(threading.current_thread())
        announce_compiling()
        request.stop.set()
        gave_up.wait()
        kernel(10)

    with pytest.raises(StoppedError):
        request.prepare("tiny", warm_up)
    gave_up.set()
    threads[0].join()
    assert kernel.signatures == []
    assert kernel(10) == 21


def test_only_a_first_run_says_that_it_is_compiling(package):
    news = []
    for _ in range(2):
        Request(on_progress=news.append).prepare("tiny", run)
    assert [each.message for each in news] == ["loading tiny", f"tiny: {COMPILING}", "loading tiny"]


def test_imports_are_followed_into_every_package_that_we_ship():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())
    shipped = project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    assert sorted(sources.PACKAGES) == sorted(shipped)
