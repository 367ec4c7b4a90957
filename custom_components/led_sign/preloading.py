"""Reads from disk, ahead of time and in a thread, what the library would read in the event loop."""

import codecs

from anyascii import anyascii

from .lib.signcore.basics.text import Encoding


def preload_text(data: object) -> None:
    """The codecs, and the tables that transliterate any text in `data`. Both stay loaded."""
    for encoding in Encoding:
        codecs.lookup(encoding)
    anyascii("".join(set(str(data))))
