"""Build the compiled kernel. If that fails, pyactuar installs with its NumPy engine.

With PYACTUAR_REQUIRE_KERNEL=1 in the environment, the failure is an error instead.
"""

import os
import sys
import sysconfig
from glob import glob

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

# The buffer protocol joined the stable ABI in Python 3.11. Free-threaded builds have no such ABI.
STABLE_ABI = sys.version_info >= (3, 11) and not sysconfig.get_config_var("Py_GIL_DISABLED")

# No flag names a processor: the kernel chooses its instruction set when it is imported. No flag
# lets the compiler fuse or reorder arithmetic either, so that the results follow the source.
MSVC_FLAGS = ["/std:c11", "/O2", "/fp:precise"]
GNU_FLAGS = ["-std=gnu11", "-O3", "-ffp-contract=off", "-fvisibility=hidden", "-Wall", "-Wextra"]


class BuildKernel(build_ext):
    """Pass the flags that the compiler understands."""

    def build_extension(self, ext: Extension) -> None:
        ext.extra_compile_args = MSVC_FLAGS if self.compiler.compiler_type == "msvc" else GNU_FLAGS
        super().build_extension(ext)


def files(suffix: str) -> list[str]:
    found = glob(f"pyactuar/lattice/kernel/**/*{suffix}", recursive=True)
    return sorted(path.replace(os.sep, "/") for path in found)


kernel = Extension(
    "pyactuar.lattice._kernel",
    sources=files(".c"),
    depends=files(".h"),
    libraries=[] if os.name == "nt" else ["m"],
    define_macros=[("Py_LIMITED_API", "0x030B0000")] if STABLE_ABI else [],
    py_limited_api=STABLE_ABI,
    optional=os.environ.get("PYACTUAR_REQUIRE_KERNEL") != "1",
)

setup(
    ext_modules=[kernel],
    cmdclass={"build_ext": BuildKernel},
    options={"bdist_wheel": {"py_limited_api": "cp311"}} if STABLE_ABI else {},
)
