"""Files that ship with the program: the icon and the built-in protocols."""

from pathlib import Path

FOLDER = Path(__file__).parent
