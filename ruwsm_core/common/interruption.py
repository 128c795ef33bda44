"""Ctrl-C for work on another thread than the main one, where Python raises no KeyboardInterrupt."""

import threading

interrupted = threading.Event()
"""Once it is set, the time of every search is over."""
