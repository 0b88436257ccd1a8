"""Copies of an instrument's records on the PC: taking, opening and restoring them."""

from adiabat_tools.backup.folder import open_copy
from adiabat_tools.backup.pulling import pull

__all__ = ["open_copy", "pull"]
