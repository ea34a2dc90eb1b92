"""The kernels for many digits, compiled: the same bits as in Python, and when they are loaded."""

import os
import random
import signal
import threading
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import pytest

from sympy_mpl.fast.kernels import caching
from sympy_mpl.fast.wide import machine_code, switch
from sympy_mpl.numeric import acceleration, marching, marching_kernel, zeta_values
from sympy_mpl.numeric.alphabets import prepared_word
from sympy_mpl.numeric.methods import evaluate_many
from sympy_mpl.numeric.points import ONE, ZERO, gaussian
from sympy_mpl.numeric.word import exact_word
from tests.benchmarks.timing import clear_caches
from tests.fast.checks import ROOT, run_python
from tests.numeric.random_words import random_words

# The default suite compiles one width of each kernel, and only once for all its runs.
WIDTHS = [pytest.param(w, marks=() if w == 192 else pytest.mark.slow) for w in switch.WIDTHS]


class OneWidth(acceleration.Accelerator):
    """Runs each job that it can on one width, and records which it could."""

    def __init__(self, width):
        self.kernels, self.width, self.ran = switch.CompiledKernels(), width, []

    def kernel(self, name):
        self.kernels.load(name, self.width)
        return self.kernels._loaded[name, self.width]

    def is_ready(self, width):
        return True

    def march(self, job, slots, wanted, width):
        self.ran.append(self.kernel("march").march(job, slots, wanted))
        return self.ran[-1]

    def convolve(self, job, width):
        self.ran.append(width <= self.width and self.kernel("convolve").convolve(job))
        return self.ran[-1]


@pytest.fixture
def both_ways(monkeypatch):
    """Checks that a job gives one result in Python and compiled; tells which parts ran compiled."""

    def compare(job, width=192):
        results, compiled = [], OneWidth(width)
        compiled.kernel("march")
        for accelerator in acceleration.Accelerator(), compiled:
            monkeypatch.setattr(acceleration, "accelerator", accelerator)
            clear_caches(sympys_too=False)
            results.append(job())
        assert results[0] == results[1]
        return compiled.ran

    return compare


@pytest.mark.parametrize("width", WIDTHS)
def test_words_have_the_same_bits(both_ways, width):
    words = random_words(width, 80)

    def job():
        return [marching.march(word, width - 60 - j % 40) for j, word in enumerate(words)]

    ran = both_ways(job, width)
    assert sum(ran) > len(ran) / 2


@pytest.mark.parametrize("width", WIDTHS)
def test_words_at_the_edge_of_a_width_have_the_same_bits_or_are_declined(both_ways, width):
    words = random_words(width + 1, 50)

    def job():
        return [marching.march(word, width - 24 - j % 30) for j, word in enumerate(words)]

    assert set(both_ways(job, width)) == {False, True}


def test_lists_have_the_same_bits(both_ways):
    alphabet = ZERO, gaussian(1, 0, 3), gaussian(-5, 0, 2), gaussian(1, 3, 2)
    letters = [word for weight in (2, 3) for word in product(alphabet, repeat=weight)]
    words = [exact_word(word, None, ONE) for word in letters]
    assert all(both_ways(lambda: evaluate_many(words, 60, "auto", int, set(words[::3]))))


@pytest.mark.parametrize("width", WIDTHS)
def test_zeta_values_have_the_same_bits(both_ways, width):
    rng, words = random.Random(width), []
    for j in range(30):
        alphabet = [0, 1, -1][: 2 + j % 2]
        middle = rng.choices(alphabet, k=rng.randint(0, 12))
        words.append([rng.choice(alphabet[::2]), *middle, rng.choice(alphabet[1:])])

    def job():
        return [zeta_values.hoelder_zeta(w, width - 30 - 2 * j) for j, w in enumerate(words)]

    assert set(both_ways(job, width)) == {False, True}


def test_a_job_that_outgrows_its_buffers_is_declined(both_ways):
    many_logarithms = exact_word([gaussian(3), *[ZERO] * 14], None, gaussian(2))
    assert both_ways(lambda: marching.march(many_logarithms, 40)) == [False]
    compiled = OneWidth(192)
    long_rows = zeta_values._job([0, 1], 100, False)
    long_rows.suffix_length = 1000
    assert not compiled.convolve(long_rows, 0)
    word = prepared_word(exact_word([gaussian(3)], None, ONE), 40)
    forms = marching.forms_of(word.letters[0], word.near.steps(), 70)
    for slot, letter, succeeds in (3, 0, True), (4, 0, False), (3, 1, False), (-1, 0, False):
        suffixes = [marching_kernel.Suffix(0, slot, letter, 1, 0, False, True, 0, 0, 0)]
        job = marching_kernel.March(1, 0, 0, forms, suffixes, (), 1 << 70, marching.quarter_pi(70))
        assert compiled.march(job, 4, [0], 0) == succeeds == (suffixes[0].re != 0)


def test_threads_get_the_same_bits(both_ways):
    words = random_words(3, 20) * 4

    def job():
        with ThreadPoolExecutor(4) as pool:
            return list(pool.map(lambda word: marching.march(word, 60), words))

    assert any(both_ways(job))
    assert job() == [marching.march(word, 60) for word in words]


@pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="needs POSIX signals")
def test_an_interrupt_stops_a_list_between_jobs(monkeypatch):
    compiled = OneWidth(192)
    compiled.kernel("march")
    monkeypatch.setattr(acceleration, "accelerator", compiled)
    alphabet = [gaussian(k, 3, 4) for k in range(6)]
    words, done = [exact_word(word, None, ONE) for word in product(alphabet, repeat=5)], []

    def interrupt():
        while not done:
            time.sleep(0.001)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            marching.march_many([prepared_word(word, 100) for word in words], done.append)
    finally:
        signal.signal(signal.SIGINT, before)
    assert max(done) <= 400 and sum(done) < len(words)


# Ten values, and then as many as take a second in Python: what is imported, and the last value.
SCRIPT = """
import sympy, sympy_mpl, time, warnings
from sympy_mpl.fast.wide import switch
def value(k):
    return sympy_mpl.G([sympy.Rational(k, 997) + sympy.I, 2, -3], 1).evalf(30)
def imported():
    return sorted({"llvmlite", "numba", "numpy"} & set(sys.modules))
first = [value(k) for k in range(10)]
print(imported())
start, k = time.process_time(), 10
with warnings.catch_warnings(record=True) as caught:
    while time.process_time() - start < 1 and not switch._kernels._loaded:
        value(k := k + 1)
sympy_mpl.numeric.methods._values.cache_clear()
print(imported(), list(switch._kernels._loaded), value(0) == first[0], len(caught))
"""
LOADED = "[]\n['llvmlite'] [('march', 192)] True 0\n"


@pytest.fixture
def cache(tmp_path):
    """The file of one kernel in a cache of its own, and the options of a process that uses it."""
    OneWidth(192).kernel("march")
    name = machine_code.file_name("march", 192)
    stored = next(f / name for f in caching._folders() if (f / name).exists())
    file = tmp_path / "sympy_mpl" / name
    file.parent.mkdir()
    file.write_bytes(stored.read_bytes())
    return file, {"env": {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}}


def test_a_kernel_loads_by_itself_without_numba_and_from_a_zip_archive(cache, tmp_path):
    archive = tmp_path / "library.zip"
    with zipfile.ZipFile(archive, "w") as library:
        for path in (ROOT / "sympy_mpl").rglob("*.py"):
            library.write(path, path.relative_to(ROOT))
    code = f"sys.path.insert(0, {str(archive)!r})\n{SCRIPT}print('.zip' in switch.__file__)"
    assert run_python(code, **cache[1]) == LOADED + "True\n"


def test_a_damaged_file_is_not_loaded(cache):
    file, options = cache
    file.write_bytes(file.read_bytes()[:-1])
    assert run_python(SCRIPT, **options) == "[]\n['llvmlite'] [] True 0\n"


@pytest.mark.slow
def test_a_kernel_is_compiled_once_that_pays_and_replaces_a_damaged_file(cache):
    file, options = cache
    file.write_bytes(b"damaged")
    impatient = SCRIPT.replace("start, k =", "switch._SECONDS_TO_COMPILE = 0.3\nstart, k =")
    assert run_python(impatient, **options).endswith("'numpy'] [('march', 192)] True 0\n")
    assert run_python(SCRIPT, **options) == LOADED


def test_it_stays_off_without_numba_or_its_compiler(monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    assert not switch.compile_every_width()
    monkeypatch.delenv("NUMBA_DISABLE_JIT")
    monkeypatch.setattr(switch, "find_spec", lambda package: None)
    kernels = switch.CompiledKernels()
    kernels.missed("march", 150, 100.0)
    assert not kernels.is_ready(150) and not switch.compile_every_width()


def test_a_failure_to_load_gives_one_warning(monkeypatch):
    kernels = switch.CompiledKernels()
    monkeypatch.setattr(kernels, "load", lambda *_: 1 / 0)
    with pytest.warns(RuntimeWarning, match="cannot use its compiled kernels") as caught:
        kernels.missed("march", 150, 1.0)
        kernels.missed("march", 150, 100.0)
    assert len(caught) == 1
