"""How drivers fail. The class says what is worth trying next."""


class InstrumentError(Exception):
    """An instrument, switch or radio did not do what it was told. Connect again before the next try."""


class LinkError(InstrumentError):
    """No answer: the connection was refused, dropped or timed out."""


class BadReading(InstrumentError):
    """An answer came, but not one to trust: an error, overload, a sentinel, garbage."""


class NoSignal(BadReading):
    """The instrument works but saw no signal: under range, or no burst to trigger on."""


class SetupError(InstrumentError):
    """Trying again won't help: the wrong instrument, a missing sensor or backend, an impossible request."""


class OperatorStopped(Exception):
    """The operator ended the run, or their input closed."""
