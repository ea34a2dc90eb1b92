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

_SOURCES = files(__package__)  # a folder, on the disk or in a zip archive
_CHECKSUM_SIZE = hashlib.sha256().digest_size


def _sources(module: str, found: dict[str, bytes]) -> dict[str, bytes]:
    """The text of a module, and of those that it imports from its own folder."""
    if module not in found:
        found[module] = text = (_SOURCES / f"{module}.py").read_bytes().replace(b"\r\n", b"\n")
        for names in re.findall(rb"^from \.(?:(\w+) import| import (\w+))", text, re.MULTILINE):
            _sources(b"".join(names).decode(), found)
    return found


def cpu_features() -> str:
    try:
        return llvmlite.binding.get_host_cpu_features().flatten()
    except RuntimeError:
        return ""


@cache
def _target() -> str:
    """LLVM, and the CPU that it compiles for."""
    cpu = llvmlite.binding.get_process_triple(), llvmlite.binding.get_host_cpu_name()
    return repr((llvmlite.__version__, cpu, cpu_features()))


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr((parts, _target())).encode()).hexdigest()[:20]


def key_of(module: str) -> str:
    """A digest of the sources of a module in this folder, of Numba, Python, LLVM and the CPU."""
    import numba

    names = ("CPU_NAME", "CPU_FEATURES", "ENABLE_AVX", "OPT", "BOUNDSCHECK")
    settings = [getattr(numba.config, name, None) for name in names]
    sources = list(_sources(module, {}).values())
    return _digest(sources, numba.__version__, sys.implementation.cache_tag, settings)


def key_of_object_code(sources: list[bytes]) -> str:
    """A digest of sources, of LLVM and of the CPU, for code that runs without Numba."""
    texts = [hashlib.sha256(text.replace(b"\r\n", b"\n")).digest() for text in sources]
    return _digest(texts)


def _folders() -> list[Path]:
    """Where files are looked for; they are written to the first that takes them."""
    settings = getattr(sys.modules.get("numba"), "config", None)  # if Numba has been imported
    if chosen := getattr(settings, "CACHE_DIR", os.environ.get("NUMBA_CACHE_DIR")):
        return [Path(chosen, "sympy_mpl")]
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
