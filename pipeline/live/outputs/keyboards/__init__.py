"""Each system's way to press a key, and to hear the stop key.

These call the systems directly. pynput asks macOS for the layout off the main thread, which ends the program; it hides
a listener that could not start; and on Windows it types by this program's layout, not by that of the one in front.
"""
