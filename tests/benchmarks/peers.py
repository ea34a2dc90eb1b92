"""Reading workloads, and running GiNaC, PARI and HyperFORM."""

import resource
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import mpmath

from tests.reference import expression


def read_workload(path):
    return [expression(line) for line in Path(path).read_text().splitlines()]


@cache
def _ginac_program():
    folder = tempfile.TemporaryDirectory()
    program = Path(folder.name) / "ginac_peer"
    source = Path(__file__).with_name("ginac_peer.cpp")
    subprocess.run(["g++", "-O2", source, "-o", program, "-lginac", "-lcln"], check=True)
    return program, folder


def ginac(functions, digits):
    """GiNaC's CPU seconds and values for numerical functions, each given to it as a G."""
    forms = [function._g_form() for function in functions]
    times, values = ginac_calls("G", [(*form.letters, form.y) for form in forms], digits)
    with mpmath.workdps(digits + 10):
        return times, [form.factor * value for form, value in zip(forms, values, strict=True)]


def ginac_calls(name, arguments, digits):
    lines = [";".join(map(str, row)).replace("**", "^") for row in arguments]
    rows = [line.split() for line in _run([_ginac_program()[0], str(digits), name], lines)]
    with mpmath.workdps(digits + 10):
        return [float(row[0]) for row in rows], [mpmath.mpc(*row[1:]) for row in rows]


def pari(calls, digits, repeats=1):
    """PARI's CPU seconds and values for calls written in its language."""
    lines = [f"default(realprecision, {digits});"] + [
        f"gettime(); for(k = 1, {repeats}, v = {call}); "
        'printf("%d|%s|%s\\n", gettime(), real(v), imag(v))'
        for call in calls
    ]
    rows = [line.replace(" ", "").split("|") for line in _run(["gp", "-qf", "-s", "1G"], lines)]
    with mpmath.workdps(digits + 10):
        values = [mpmath.mpc(*row[1:]) for row in rows]
    return [int(row[0]) / 1000 / repeats for row in rows], values


def hyperform_seconds(checkout, example):
    """The CPU time of FORM on one of HyperFORM's examples, which must come out right."""
    text = (Path(checkout) / "examples" / example).read_text()
    with tempfile.TemporaryDirectory() as folder:
        # What follows the program is for FORM's test harness.
        Path(folder, "job.frm").write_text(text[: text.index("\n.end")] + "\n.end\n")
        command = ["form", "-q", "-p", str(Path(checkout, "src").resolve()), "job.frm"]
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        output = subprocess.run(command, cwd=folder, capture_output=True, check=True, text=True)
    assert "Diff = 0;" in output.stdout, output.stdout
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def _run(command, lines):
    text = "\n".join(lines) + "\n"
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=True)
    return done.stdout.splitlines()
