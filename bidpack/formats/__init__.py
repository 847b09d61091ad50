"""Reading auctions from files, whatever they were saved as."""

from bidpack.formats.options import ReadOptions
from bidpack.formats.reader import read

__all__ = ["ReadOptions", "read"]
