"""The Live tab."""

from .tab import LiveTab

__all__ = ["LiveTab"]
