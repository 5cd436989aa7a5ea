"""Compiles the machine's core. Where that cannot be done, the install goes on without it."""

import runpy
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext


class BuildCore(build_ext):
    def run(self) -> None:
        try:
            super().run()
        except Exception as error:
            print(f"refalpy will run as Python source, much more slowly: {error}", file=sys.stderr)

    def build_extension(self, extension: Extension) -> None:
        from Cython.Build import cythonize

        build_core = runpy.run_path(str(Path(__file__).parent / "tools" / "build_core.py"))
        joined = Path(self.build_temp) / "_core.pyx"
        joined.parent.mkdir(parents=True, exist_ok=True)
        joined.write_text(build_core["source"](), encoding="utf-8")
        extension.sources = cythonize([Extension(extension.name, [str(joined)])], quiet=True)[
            0
        ].sources
        if self.compiler.compiler_type == "unix":
            # The loop is too large for C's own guess at what to inline.
            inline = "-DCYTHON_INLINE=inline __attribute__((always_inline))"
            extension.extra_compile_args = ["-g0", "-w", "-fwrapv", inline]
        super().build_extension(extension)


core = Extension("refalpy.engine.machine._core", sources=[], optional=True)
setup(ext_modules=[core], cmdclass={"build_ext": BuildCore})
