"""The cache's files. One that is not whole, or not the user's alone, counts as missing."""

from __future__ import annotations

import os
import stat
import sys
from _blake2 import blake2b  # `hashlib` would load OpenSSL.
from contextlib import suppress

MOST_BYTES = 128 * 2**20
MOST_ENTRIES = 500
DIGEST_BYTES = 32
SUFFIX = ".refalpy-code"  # The folder may be any, so only files with this ending are ever removed.
# A link could lead anywhere, and opening a named pipe would wait for ever.
_FLAGS = sum(getattr(os, name, 0) for name in ("O_NOFOLLOW", "O_NONBLOCK", "O_BINARY"))


def digest(*parts: bytes | memoryview) -> bytes:
    hashed = blake2b(digest_size=DIGEST_BYTES)
    for part in parts:
        hashed.update(part)
    return hashed.digest()


def cache_folder() -> str | None:
    """Give None if the cache is switched off, or the user has no home."""
    if os.environ.get("REFALPY_NO_CACHE", "0") not in ("", "0"):
        return None
    if chosen := os.environ.get("REFALPY_CACHE_DIR"):
        return os.path.abspath(chosen)
    usual = os.path.expanduser("~/Library/Caches" if sys.platform == "darwin" else "~/.cache")
    named = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME", "")
    base = next(filter(os.path.isabs, (named, usual)), None)
    return base and os.path.join(base, "refalpy")


def _is_private(status: os.stat_result) -> bool:
    if sys.platform == "win32":  # These fields say nothing there, and a profile is private.
        return True
    return status.st_uid == os.geteuid() and not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)


def _make_folder(folder: str) -> None:
    if not os.path.isdir(folder):
        parent = os.path.dirname(folder)
        if parent != folder:
            _make_folder(parent)
        # Under `sudo` the home may be another user's, who could not use what root made there.
        if sys.platform == "win32" or os.stat(parent).st_uid in (0, os.geteuid()):
            with suppress(FileExistsError):
                os.mkdir(folder, 0o700)


class Entry:
    """The file for one key. It holds a digest of the key and the contents, then the contents."""

    def __init__(self, folder: str, key: bytes) -> None:
        self._folder = folder
        self._key = digest(key)
        self._path = os.path.join(folder, self._key.hex() + SUFFIX)

    def read(self) -> memoryview | None:
        try:
            if not _is_private(os.stat(self._folder)):
                return None
            with open(self._path, "rb", 0, opener=lambda p, f: os.open(p, f | _FLAGS)) as file:
                status = os.fstat(file.fileno())
                is_plain = stat.S_ISREG(status.st_mode) and status.st_size <= MOST_BYTES
                if not is_plain or not _is_private(status):
                    return None
                data = memoryview(file.readall())
        except OSError:
            return None
        if data[:DIGEST_BYTES] != digest(self._key, data[DIGEST_BYTES:]):
            return None
        with suppress(OSError):
            os.utime(self._path)  # Those unused for longest are removed first.
        return data[DIGEST_BYTES:]

    def write(self, contents: bytes) -> None:
        """A reader sees the old file or the new. What a power cut leaves fails the digest."""
        if DIGEST_BYTES + len(contents) > MOST_BYTES:
            return
        draft = os.path.join(self._folder, f"draft-{os.urandom(8).hex()}{SUFFIX}")
        try:
            _make_folder(self._folder)
            if not _is_private(os.stat(self._folder)):
                return
            with open(draft, "xb", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
                file.write(digest(self._key, contents))
                file.write(contents)
            os.replace(draft, self._path)
            self._trim()
        except OSError:
            with suppress(OSError):
                os.remove(draft)

    def remove(self) -> None:
        with suppress(OSError):
            os.remove(self._path)

    def _trim(self) -> None:
        files = []
        for name in os.listdir(self._folder):
            if name.endswith(SUFFIX):
                with suppress(FileNotFoundError):  # Another process is trimming too.
                    status = os.lstat(path := os.path.join(self._folder, name))
                    files.append((status.st_mtime_ns, status.st_size, path))
        total = 0
        for count, (_, size, path) in enumerate(sorted(files, reverse=True), 1):
            total += size
            if total > MOST_BYTES or count > MOST_ENTRIES:
                with suppress(OSError):
                    os.remove(path)
