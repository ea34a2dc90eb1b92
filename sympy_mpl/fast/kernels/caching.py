"""Compiled kernels on the disk: one file for each kernel, named after all that its code depends on.

Equal sources therefore share their files wherever they are installed, and machines that share a
home directory never write different code to one name.
"""

import hashlib
import os
import re
import sys
import uuid
import warnings
from contextlib import suppress
from functools import cache
from importlib.resources import files
from pathlib import Path

import llvmlite
import llvmlite.binding
import numba

_SOURCES = files(__package__)  # a folder, on the disk or in a zip archive
_CHECKSUM_SIZE = hashlib.sha256().digest_size


def _sources(module: str, found: dict[str, bytes]) -> dict[str, bytes]:
    """The text of a module, and of those that it imports from its own folder."""
    if module not in found:
        found[module] = text = (_SOURCES / f"{module}.py").read_bytes().replace(b"\r\n", b"\n")
        for names in re.findall(rb"^from \.(?:(\w+) import| import (\w+))", text, re.MULTILINE):
            _sources(b"".join(names).decode(), found)
    return found


@cache
def _target() -> str:
    """The compiler, and the CPU that it compiles for."""
    try:
        features = llvmlite.binding.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    settings = ("CPU_NAME", "CPU_FEATURES", "ENABLE_AVX", "OPT", "BOUNDSCHECK")
    return repr(
        (
            (numba.__version__, llvmlite.__version__, sys.implementation.cache_tag),
            (llvmlite.binding.get_process_triple(), llvmlite.binding.get_host_cpu_name(), features),
            [getattr(numba.config, name, None) for name in settings],
        )
    )


def key_of(module: str) -> str:
    """A digest of the sources of a module in this folder, of the compiler and of the CPU."""
    sources = list(_sources(module, {}).values())
    return hashlib.sha256(repr((sources, _target())).encode()).hexdigest()[:20]


def _folders() -> list[Path]:
    """Where files are looked for; they are written to the first that takes them."""
    if numba.config.CACHE_DIR:
        return [Path(numba.config.CACHE_DIR, "sympy_mpl")]
    if sys.platform == "win32":
        users = os.environ.get("LOCALAPPDATA") or "~/AppData/Local"
    elif sys.platform == "darwin":
        users = "~/Library/Caches"
    else:
        users = os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    folders = Path(os.path.expanduser(users), "sympy_mpl"), Path(__file__).with_name("__pycache__")
    # Without a home, "~" is not expanded, and code would be loaded from the working directory.
    return [folder for folder in folders if folder.is_absolute()]


def read(name: str) -> bytes | None:
    """What was written under this name; None if the file is missing or damaged."""
    for folder in _folders():
        with suppress(OSError):
            content = (folder / name).read_bytes()
            checksum, payload = content[:_CHECKSUM_SIZE], content[_CHECKSUM_SIZE:]
            if hashlib.sha256(payload).digest() == checksum:
                return payload
    return None


def write(name: str, payload: bytes) -> None:
    """Store a payload under a name. The file appears whole or not at all, so no lock is needed."""
    reason: Exception = FileNotFoundError("there is no home directory")
    for folder in _folders():
        draft = folder / f"{name}.{uuid.uuid4().hex[:12]}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(hashlib.sha256(payload).digest() + payload)
            draft.replace(folder / name)
            return
        except OSError as error:
            reason = error
            with suppress(OSError):
                draft.unlink()
    warn_of_no_cache(reason)


def warn_of_no_cache(reason: Exception) -> None:
    warnings.warn(
        f"sympy_mpl cannot keep its compiled kernels ({reason}), so each process "
        "compiles them again; set NUMBA_CACHE_DIR to a writable directory",
        RuntimeWarning,
        stacklevel=2,
    )
