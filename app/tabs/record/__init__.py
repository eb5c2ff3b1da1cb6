"""The Record tab."""

from .tab import RecordTab, interrupted_runs

__all__ = ["RecordTab", "interrupted_runs"]
