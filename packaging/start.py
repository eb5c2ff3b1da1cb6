"""The bundle's program."""

import multiprocessing
import sys

from eegsieve.app.cli import main, prepare_streams  # pyright: ignore[reportMissingImports]

if __name__ == "__main__":
    prepare_streams()
    multiprocessing.freeze_support()  # the reader of ANT Neuro's files starts this program again as its child
    sys.exit(main())
