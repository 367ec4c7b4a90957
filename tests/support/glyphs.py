"""Gives a rig's card our glyphs."""

import asyncio
import tempfile
from functools import cache
from pathlib import Path

import pymupdf_fonts

from signcore.commands.model import Command


async def upload_glyphs(rig, wanted=True):
    """The result, once the sign has looked at the card again."""
    result = (await rig.sign.submit(Command(glyphs=wanted))).to_json()
    await asyncio.sleep(3)
    return result


@cache
def _folder():
    return tempfile.TemporaryDirectory()


@cache
def arabic_and_thai_font():
    """FiraGO, which comes with a package that we depend on."""
    path = Path(_folder().name) / "FiraGO.ttf"
    path.write_bytes(pymupdf_fonts.myfont("figo"))
    return str(path)
