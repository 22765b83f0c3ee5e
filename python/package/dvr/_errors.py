"""Exceptions and warnings."""


class Error(Exception):
    """The base of the exceptions of dvr."""


class NoAnswerError(Error, ArithmeticError):
    """There is no answer at any precision, as for the inverse of an exact singular matrix."""


class UndecidedError(Error, ArithmeticError):
    """The known digits cannot decide; more of them might."""


class InputError(Error, ValueError):
    """The arguments make no sense, or pass a limit."""


class InputTypeError(InputError, TypeError):
    """An argument or an entry has a type that is refused, such as float."""


class Note(UserWarning):
    """The input was read by a guess, or a result is sound but may lack digits."""
