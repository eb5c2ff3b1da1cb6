"""The other files of a recording, which Windows finds in any letter case and headers name by Windows' paths."""

from pathlib import Path, PureWindowsPath


def companion(path: Path, named: str) -> Path | None:
    """The file of that name beside `path`, whatever folder `named` begins with."""
    name = PureWindowsPath(named).name
    if (exact := path.parent / name).is_file():
        return exact
    try:
        alike = (other for other in path.parent.iterdir() if other.name.casefold() == name.casefold())
        return next(filter(Path.is_file, alike), None)
    except OSError:  # a folder may let its files be read and not be listed
        return None
