"""Commands for fonts, batch files, pictures and firmware."""

from typing import Annotated

from ....card.wire import I32, U8, U16, U32, Done, Fixed, Int, Record, Sized
from ..fields import Name, NameLayout
from .base import Byte, Word, ZkRequest
from .steps import Step, StepLayout

FaceName = Annotated[bytes, Fixed(32)]
ENGLISH, SIMPLIFIED_CHINESE, TRADITIONAL_CHINESE = 0, 0x86, 0x88
"""Character sets."""


class FontDetails(Record):
    """Windows' LOGFONT. With character set 0 the width is that of ASCII, and otherwise twice that."""

    height: I32
    width: I32
    escapement: I32 = 0
    orientation: I32 = 0
    weight: I32 = 400
    italic: U8 = 0
    underline: U8 = 0
    strike_out: U8 = 0
    character_set: U8 = 0
    out_precision: U8 = 0
    clip_precision: U8 = 0
    quality: U8 = 0
    pitch_and_family: U8 = 0
    name: FaceName = b""


class FontFaces(Record):
    details: FontDetails
    narrow_name: FaceName


class _FacesLayout:
    pack = staticmethod(FontFaces.pack)
    read = FontFaces.read


class FontExtras(Record):
    version: U16
    faces: Annotated[FontFaces, Sized(2, _FacesLayout())]


class BatchName(Record):
    name: Name


class BatchPart(Record):
    step: Annotated[Step, StepLayout()]


class PictureDetails(Record):
    """Windows' BITMAPINFOHEADER."""

    header_size: U32
    width: I32
    height: I32
    planes: U16
    bits: U16
    compression: U32 = 0
    image_size: U32 = 0
    x_pixels_per_metre: I32 = 0
    y_pixels_per_metre: I32 = 0
    colors_used: U32 = 0
    colors_important: U32 = 0


class UploadFirmware(ZkRequest[Done]):
    code = 0x0096
    repeatable = False
    step: Annotated[Step, StepLayout()]


class CountFonts(ZkRequest[Byte]):
    code = 0x0100


class GetFontId(ZkRequest[Byte]):
    code = 0x0101
    index: U8


class GetFontDetails(ZkRequest[FontDetails]):
    code = 0x0102
    font: U8


class FindFont(ZkRequest[Done]):
    code = 0x0103
    font: U8


class UploadFont(ZkRequest[Done]):
    code = 0x0104
    repeatable = False
    step: Annotated[Step, StepLayout(Int(1))]


class DeleteFont(ZkRequest[Done]):
    code = 0x0105
    font: U8


class GetFontExtras(ZkRequest[FontExtras]):
    code = 0x0107
    font: U8


class CountBatches(ZkRequest[Byte]):
    code = 0x0500


class GetBatchName(ZkRequest[BatchName]):
    code = 0x0501
    index: U8


class ReadBatch(ZkRequest[BatchPart]):
    code = 0x0502
    offset: U32
    """FFFFFFFF asks for the size, and the size for the checksum."""
    name: Name


class FindBatch(ZkRequest[Done]):
    code = 0x0503
    name: Name


class UploadBatch(ZkRequest[Done]):
    code = 0x0504
    repeatable = False
    step: Annotated[Step, StepLayout(NameLayout())]


class DeleteBatch(ZkRequest[Done]):
    code = 0x0505
    name: Name


class RenameBatch(ZkRequest[Done]):
    code = 0x0506
    repeatable = False
    name: Name
    new_name: Name


class RunBatch(ZkRequest[Done]):
    code = 0x0507
    repeatable = False
    name: Name


class CountPictures(ZkRequest[Word]):
    code = 0x0600


class GetPictureId(ZkRequest[Word]):
    code = 0x0601
    index: U16


class GetPictureDetails(ZkRequest[PictureDetails]):
    code = 0x0602
    picture: U16


class FindPicture(ZkRequest[Done]):
    code = 0x0603
    picture: U16


class UploadPicture(ZkRequest[Done]):
    code = 0x0604
    repeatable = False
    step: Annotated[Step, StepLayout(Int(2))]


class DeletePicture(ZkRequest[Done]):
    code = 0x0605
    picture: U16


UploadRequest = UploadFirmware | UploadFont | UploadBatch | UploadPicture
