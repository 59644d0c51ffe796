"""The one error that is the user's to fix."""


class InputError(ValueError):
    """Bad data or settings. The message names the file, the place and the cure."""
