"""Builds the kernel. Everything else about the package is in pyproject.toml."""

from glob import glob

from Cython.Build import cythonize
from setuptools import Extension, setup

KERNEL = "exactsample/kernel"

# No -march flag: each vector width is compiled for its own target and chosen at run time.
native = Extension(
    "exactsample.kernel.native",
    sources=[f"{KERNEL}/native.pyx", *sorted(glob(f"{KERNEL}/lanes*.c"))],
    depends=sorted(glob(f"{KERNEL}/*.h")),
    include_dirs=[KERNEL],
    extra_compile_args=["-O3", "-g0"],
)

setup(ext_modules=cythonize([native], build_dir="build"))
