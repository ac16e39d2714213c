"""The warning of a run that goes on."""


class PyramidWarning(UserWarning):
    """A source leaves something in doubt, or a run has to wait or to start again."""
