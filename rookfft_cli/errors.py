"""The errors that are a user's to mend. The command line prints them and exits with status 2."""


class RookError(ValueError):
    """Bad input or usage. The message names the file, the place, the cause and the mend."""


class TooLargeError(RookError):
    """A job that is refused, before it allocates, because it would not fit."""
