"""The errors that a user can meet. Each message is complete: cause, place and remedy."""


class CondenserError(Exception):
    """Base of every error that this package raises on purpose."""


class InputError(CondenserError):
    """A case, option or folder that cannot be used as given. The program exits with status 2."""


class ToolError(CondenserError):
    """Gmsh or OpenFOAM is missing, or failed. The program exits with status 1."""
