"""Where the firmware and the boards are, in a checkout or in an installed package."""

from pathlib import Path

import adiabat

_BUNDLE = Path(__file__).parent / "bundle"
PACKAGE = Path(adiabat.__file__).parent  # the firmware's `adiabat` folder
_INSTALLED = _BUNDLE.is_dir()
SCRIPTS = _BUNDLE if _INSTALLED else PACKAGE.parent  # holds boot.py and main.py
BOARDS = _BUNDLE / "boards" if _INSTALLED else PACKAGE.parents[1] / "boards"
