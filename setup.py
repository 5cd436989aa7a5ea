"""Compiles the machine's core and its compiler. Where that cannot be done, the install goes on."""

import os
import runpy
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

# The loop is too large for C's own guess at what to inline.
INLINE = "-DCYTHON_INLINE=inline __attribute__((always_inline))"
# The compiler mostly calls Python's own functions, so optimising it harder only slows the install.
LIGHTLY = [] if "-O0" in os.environ.get("CFLAGS", "") else ["-O1"]
BUILDS = {
    "refalpy.engine.machine._core": ("build_core.py", [INLINE]),
    "refalpy.engine._compiler": ("build_compiler.py", LIGHTLY),
}


class BuildCore(build_ext):
    def run(self) -> None:
        try:
            super().run()
        except Exception as error:
            print(f"refalpy will run as Python source, much more slowly: {error}", file=sys.stderr)

    def build_extension(self, extension: Extension) -> None:
        from Cython.Build import cythonize

        tool, flags = BUILDS[extension.name]
        joined = Path(self.build_temp) / (extension.name.rpartition(".")[2] + ".pyx")
        joined.parent.mkdir(parents=True, exist_ok=True)
        source = runpy.run_path(str(Path(__file__).parent / "tools" / tool))["source"]()
        joined.write_text(source, encoding="utf-8")
        extension.sources = cythonize([Extension(extension.name, [str(joined)])], quiet=True)[
            0
        ].sources
        if self.compiler.compiler_type == "unix":
            extension.extra_compile_args = ["-g0", "-w", "-fwrapv", *flags]
        super().build_extension(extension)


extensions = [Extension(name, sources=[], optional=True) for name in BUILDS]
setup(ext_modules=extensions, cmdclass={"build_ext": BuildCore})
