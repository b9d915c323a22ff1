"""Compiled kernels on disk.

numba's own cache checks only a kernel's own file, so after an upgrade it runs old callees on new
records. It also trusts whatever it reads, and fails when it cannot write.
"""

import hashlib
import inspect
import pickle
import secrets
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

from problem.compiling import announce_compiling
from problem.sources import source_digest

PYTHON = sys.implementation.cache_tag
LIBRARIES = (numba.__version__, np.__version__)
CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache(FunctionCache):  # type: ignore[misc]
    """numba chooses the folder and serialises the code. Whatever fails, the kernel is compiled."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = KernelFiles(Path(self.cache_path), function)

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            if (compiled := super().load_overload(signature, context)) is not None:
                return compiled
        announce_compiling()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, compiled)


class KernelFiles:
    """A file for each signature and processor, named `module.stamp.python.key.kernel`."""

    def __init__(self, folder: Path, function: Callable[..., Any]) -> None:
        self.folder, self.name = folder, function.__qualname__
        self.source = Path(inspect.getfile(function))
        # Taken on import: the files may have changed by the time that the kernel is first called.
        self.stamp = _short_digest((source_digest(function.__module__), LIBRARIES))

    def load(self, key: object) -> Any:
        content = self._path(key).read_bytes()
        checksum, pickled = content[:CHECKSUM_BYTES], content[CHECKSUM_BYTES:]
        # Damaged machine code would not raise an error, but crash.
        return pickle.loads(pickled) if hashlib.sha256(pickled).digest() == checksum else None

    def save(self, key: object, code: Any) -> None:
        for path in self.folder.iterdir():
            if self._is_stale(path.name):
                with suppress(OSError):
                    path.unlink()
        pickled = dumps(code)
        scratch = self._path(secrets.token_hex())
        try:
            scratch.write_bytes(hashlib.sha256(pickled).digest() + pickled)
            scratch.replace(self._path(key))
        finally:
            scratch.unlink(missing_ok=True)

    def _path(self, key: object) -> Path:
        entry = _short_digest((self.name, key))
        return self.folder / f"{self.source.stem}.{self.stamp}.{PYTHON}.{entry}.kernel"

    def _is_stale(self, file_name: str) -> bool:
        """Compiled from other sources, or from a module that is gone."""
        match file_name.split("."):
            case [module, stamp, python, _, "kernel"] if module == self.source.stem:
                return python == PYTHON and stamp != self.stamp
            case [module, *_, "kernel" | "nbi" | "nbc"]:
                return module == self.source.stem or not self.source.with_stem(module).exists()
        return False


def _short_digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]
