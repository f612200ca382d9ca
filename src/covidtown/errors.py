"""What the user is told when their input cannot be used."""


class InputError(ValueError):
    """Bad input. The message names the file, the key or row, and the cause."""


class InputWarning(UserWarning):
    """Input that can be used, but is probably not what was meant."""
