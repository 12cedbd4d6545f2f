"""Builds the kernel. Everything else about the package is in pyproject.toml."""

from glob import glob
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

KERNEL = "exactsample/kernel"
SHARED = "exactsample.kernel._cython"  # Cython's own code for typed arrays, which each module would repeat
MODES = {"boundscheck": False, "wraparound": False, "cdivision": True, "auto_pickle": False, "binding": False}

# No -march flag: each vector width is compiled for its own target and chosen at run time.
# The bounds in doubles assume that each operation is rounded as it is written, whatever CFLAGS asks for.
FLAGS = ["-O3", "-g0", "-fno-fast-math", "-ffp-contract=off", "-fno-math-errno"]
HOT = {"depends": glob(f"{KERNEL}/lanes/*.h"), "include_dirs": [KERNEL], "extra_compile_args": FLAGS}
modules = [Extension(SHARED, [], extra_compile_args=["-O1", "-g0"])]
for source in sorted(Path(KERNEL).glob("*.pyx")):
    lanes = sorted(glob(f"{KERNEL}/lanes/*.c")) if source.stem == "streams" else []
    modules.append(Extension(f"exactsample.kernel.{source.stem}", [str(source), *lanes], **HOT))
built = cythonize(modules, build_dir="build", compiler_directives=MODES, shared_utility_qualified_name=SHARED)
setup(ext_modules=built, options={"build_ext": {"parallel": True}})
