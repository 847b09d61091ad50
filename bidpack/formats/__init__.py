"""Reading auctions from files, whatever they were saved as."""

from bidpack.formats.options import ReadOptions
from bidpack.formats.reader import read
from bidpack.formats.source import NamedFile

__all__ = ["NamedFile", "ReadOptions", "read"]
