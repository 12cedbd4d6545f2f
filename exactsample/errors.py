"""The errors and the warning that exactsample raises."""


class ExactSampleError(Exception):
    """The base of every error below."""


class ArgumentValueError(ExactSampleError, ValueError):
    """An argument has a value outside its domain."""


class ArgumentTypeError(ExactSampleError, TypeError):
    """An argument has a type that cannot stand for it."""


class MissingFileError(FileNotFoundError, ArgumentValueError):
    """A file that should be read does not exist."""


class MissingExtraError(ExactSampleError, ImportError):
    """A feature needs a package that is not installed."""


class EmptyClassError(ExactSampleError, ValueError):
    """No object of the kind that was asked for exists."""


class LimitError(ExactSampleError):
    """A job is too large for this machine, or for a stated limit."""


class SourceExhaustedError(ExactSampleError):
    """A scripted source ran out of bits."""


class AmbiguityWarning(UserWarning):
    """A grammar gives some word more than one derivation."""
