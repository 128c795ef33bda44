"""Build the Cython extensions. Everything else about the package is in pyproject.toml.

Every .pyx file under ruwsm_core/ becomes an extension. With RUWSM_BOUNDS_CHECKS=1 they check each index, and keep
their debugging symbols. Generated C and object files stay under build/, so that only what changed is compiled again.
"""

import hashlib
import importlib.util
import os
import shlex
import shutil
import sys
import sysconfig
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

PACKAGE = Path("ruwsm_core")
HAS_BOUNDS_CHECKS = os.environ.get("RUWSM_BOUNDS_CHECKS", "0") not in ("", "0")
BUILD = Path("build", "checked" if HAS_BOUNDS_CHECKS else "optimized")
# Cython's support code for memoryviews is compiled once, into this module, and not into every extension.
SHARED_UTILITY = "ruwsm_core._cyutility"

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": HAS_BOUNDS_CHECKS,
    "initializedcheck": HAS_BOUNDS_CHECKS,
    "wraparound": False,
    # As in NumPy, a division of floats by zero gives an infinity.
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
    # With the checks on, Cython would advise against every one of them.
    "show_performance_hints": not HAS_BOUNDS_CHECKS,
}


def lacks_compiler() -> bool:
    """Tell whether the C compiler that built Python is missing, and the user has named no other."""
    if sys.platform == "win32" or "CC" in os.environ:
        return False
    compiler = shlex.split(sysconfig.get_config_var("CC") or "cc")[0]
    return shutil.which(compiler) is None


def list_further_requirements() -> list[str]:
    """Return what the build needs on this machine, beyond the requirements in pyproject.toml."""
    return ["ziglang>=0.13"] if lacks_compiler() else []


def check_python_headers() -> None:
    """Stop before anything is compiled if Python.h is missing, and name the package that has it."""
    if not Path(sysconfig.get_path("include"), "Python.h").exists():
        version = sysconfig.get_python_version()
        raise SystemExit(
            f"ruwsm cannot be built, because the C headers of Python {version} (Python.h) are not installed. "
            f"Install the package python{version}-dev (Debian, Ubuntu), python3-devel (Fedora, Red Hat, SUSE) "
            "or python3-dev (Alpine), and try again."
        )


def digest_sources(sources: list[Path]) -> str:
    """Return a digest of the files' contents, whatever their line ends."""
    total = hashlib.sha256()
    for source in sources:
        total.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return total.hexdigest()


def list_sources() -> list[Path]:
    """Return all files that the extensions are compiled from."""
    return sorted(path for path in PACKAGE.rglob("*") if path.suffix in (".pyx", ".pxd", ".h"))


def list_extensions() -> list[Extension]:
    sources = list_sources()
    modules = [source for source in sources if source.suffix == ".pyx"]
    headers = [source for source in sources if source.suffix == ".h"]
    extensions = [Extension(SHARED_UTILITY, sources=[])]
    for module in modules:
        name = ".".join(module.with_suffix("").parts)
        depends = [*map(str, headers), "setup.py"]
        extension = Extension(name, [module.as_posix()], include_dirs=["."], depends=depends)
        if module.stem == "_build":
            extension.define_macros.append(("RUWSM_SOURCE_DIGEST", f"digest_{digest_sources(sources)}"))
            extension.define_macros.append(("RUWSM_BOUNDS_CHECKS", str(int(HAS_BOUNDS_CHECKS))))
            extension.depends += map(str, sources)
        extensions.append(extension)
    return extensions


class BuildExtensions(build_ext):
    """Translate and compile the extensions on all cores, with the `ziglang` wheel if there is no compiler."""

    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or os.cpu_count()
        self.build_temp = str(BUILD / "objects")
        if self.inplace or self.editable_mode:
            # pip would use a new folder each time, and so compile everything again.
            self.build_lib = str(BUILD / "lib")

    def build_extensions(self) -> None:
        for extension in self.extensions:
            extension.extra_compile_args = self._choose_flags(extension)
        self._translate_to_c()
        if lacks_compiler():
            self._use_zig()
        super().build_extensions()

    def _translate_to_c(self) -> None:
        from Cython.Build import cythonize  # pip also runs this file for its metadata, which needs no Cython.

        translated = cythonize(
            self.extensions,
            quiet=not self.verbose,
            build_dir=str(BUILD / "c"),
            compiler_directives=DIRECTIVES,
            shared_utility_qualified_name=SHARED_UTILITY,
            # Processes that are spawned, as on Windows and macOS, would run this file again.
            nthreads=self.parallel if sys.platform == "linux" and sys.version_info < (3, 14) else 0,
        )
        by_name = {extension.name: extension for extension in translated}
        for extension in self.extensions:
            extension.sources = by_name[extension.name].sources

    def _use_zig(self) -> None:
        zig = Path(importlib.util.find_spec("ziglang").origin).with_name("zig")
        # Unless told otherwise, zig compiles for the very processor that it runs on.
        compiler = [str(zig), "cc", "-mcpu=baseline"]
        linker = [*compiler, "-shared"]
        if sys.platform == "darwin":
            linker += ["-undefined", "dynamic_lookup"]
        self.compiler.set_executables(compiler_so=[*compiler, "-fPIC", "-fwrapv", "-DNDEBUG"], linker_so=linker)

    def _choose_flags(self, extension: Extension) -> list[str]:
        if self.compiler.compiler_type == "msvc":
            return ["/O2", "/fp:precise"]
        # Without fused multiply-adds, every processor rounds alike, whichever vector instructions it has.
        flags = ["-ffp-contract=off"]
        # These change no result. They let the compiler vectorize loops that hold a comparison or a square root.
        flags += ["-fno-math-errno", "-fno-trapping-math", "-fopenmp-simd"]
        if HAS_BOUNDS_CHECKS:
            return [*flags, "-O1", "-g"]
        # The shared utility module is the largest, and has no loop that -O3 would speed up.
        return [*flags, "-O2" if extension.name == SHARED_UTILITY else "-O3", "-g0"]


if __name__ == "__main__":
    check_python_headers()
    setup(
        ext_modules=list_extensions(),
        cmdclass={"build_ext": BuildExtensions},
        options={"build": {"build_base": str(BUILD)}},
        # pip adds these to the requirements of the build.
        setup_requires=list_further_requirements(),
    )
