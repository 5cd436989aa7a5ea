"""The engines. Everything here is private: use `refalpy.evaluate`."""

import sys

from .joined import JoinedImporter

__all__: list[str] = []

sys.meta_path.insert(0, JoinedImporter)
