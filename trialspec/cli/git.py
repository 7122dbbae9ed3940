"""Files as they were at a git revision."""

import subprocess
from pathlib import Path

from trialspec import library
from trialspec.dsl.diagnostics import clip, fault
from trialspec.dsl.files import Files


def _git(folder: Path, *arguments: str) -> bytes | None:
    try:
        done = subprocess.run(["git", "-C", str(folder), *arguments], capture_output=True, check=False)
    except OSError:
        raise fault("`--against` needs git, which could not be run", hint="install git, or compare two files") from None
    return None if done.returncode else done.stdout


class Revision(Files):
    """The shipped library, and files outside the repository, are read as they are now."""

    def __init__(self, spec: Path, revision: str) -> None:
        super().__init__()
        root = _git(spec.resolve().parent, "rev-parse", "--show-toplevel")
        if root is None:
            raise fault(f"{spec} is not in a git repository", hint="compare two files: trialspec diff OLD NEW")
        self._root, self._revision = Path(root.decode().strip()).resolve(), revision
        commit = _git(self._root, "rev-parse", "--verify", "--quiet", "--end-of-options", f"{revision}^{{commit}}")
        if commit is None:
            raise fault(
                f"git knows no revision `{clip(revision)}`", hint="name a commit, a tag or a branch, such as HEAD"
            )
        self._commit = commit.decode().strip()

    def _is_versioned(self, path: Path) -> bool:
        return path.is_relative_to(self._root) and not path.is_relative_to(library.FOLDER)

    def name(self, path: Path) -> str:
        return (f"{self._revision}:" if self._is_versioned(path) else "") + super().name(path)

    def fetch(self, path: Path, limit: int) -> bytes:
        if not self._is_versioned(path):
            return super().fetch(path, limit)
        blob = f"{self._commit}:{path.relative_to(self._root).as_posix()}"
        size = _git(self._root, "cat-file", "-s", blob)
        if size is not None and int(size) >= limit:
            raise OverflowError
        data = _git(self._root, "cat-file", "blob", blob)
        if data is None:
            raise OSError(0, "it is not in that revision")
        return data
