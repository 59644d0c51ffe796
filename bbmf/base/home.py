"""Where the package and the files that it ships are."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent.parent
# The folder that holds workflow/ and config/: inside the package in a wheel, beside it in a clone.
HOME = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent
