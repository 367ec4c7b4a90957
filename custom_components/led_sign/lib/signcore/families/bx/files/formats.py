"""Which format a file has."""

from .envelope import FileContent, Kind
from .fonts import FontFile
from .parameters import ParameterFile
from .pictures import PictureFile
from .programs import ProgramFile

FORMATS: dict[Kind, type[FileContent]] = {
    Kind.PARAMETERS: ParameterFile,
    Kind.FONT: FontFile,
    Kind.PICTURE: PictureFile,
    Kind.LOGO: ProgramFile,
    Kind.PROGRAM: ProgramFile,
}
