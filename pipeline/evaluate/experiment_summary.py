"""A paper's experiment as the object that `eegsieve experiment --json` prints."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from ..base.tables import Table
from .experiments import Chart, Finding


def fields_of(name: str, findings: Sequence[Finding]) -> dict[str, Any]:
    return {
        "experiment": name,
        "tables": [{"title": found.title, "rows": found.records()} for found in findings if isinstance(found, Table)],
        "figures": [asdict(found) for found in findings if isinstance(found, Chart)],
    }
