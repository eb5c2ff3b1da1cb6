"""Imports run one way: app → widgets → pipeline. The pipeline never imports Qt."""

import ast
import sys
from collections.abc import Iterator
from pathlib import Path

QT = {"PySide6", "shiboken6", "pyqtgraph"}
FORBIDDEN = {"pipeline": {"app", "widgets", *QT}, "resources": {"app", "widgets", "pipeline", *QT}, "widgets": {"app"}}


def imported(path: Path, root: Path) -> Iterator[tuple[int, str]]:
    """Each import's line, and its library or its folder of this project."""
    package = ["eegsieve", *path.relative_to(root).parts[:-1]]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            level, module = getattr(node, "level", 0), getattr(node, "module", None)
            base = [*(package[: len(package) + 1 - level] if level else []), *(module.split(".") if module else [])]
            for alias in node.names:
                parts = [*base, *alias.name.split(".")]
                yield node.lineno, parts[parts[0] == "eegsieve" and len(parts) > 1]


def violations(root: Path) -> list[str]:
    return [
        f"{path.relative_to(root).as_posix()}:{line}: {folder} must not import {name}"
        for folder, forbidden in FORBIDDEN.items()
        for path in sorted((root / folder).rglob("*.py"))
        for line, name in imported(path, root)
        if name in forbidden
    ]


if __name__ == "__main__":
    found = violations(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1])
    print("\n".join(found) or "Imports run one way.")
    sys.exit(bool(found))
