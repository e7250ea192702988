"""Tells the user of a problem.

Under `annotate run` a notice is left in a file, to be shown once however many processes had it,
and so that tests which compare a child's stderr still pass.
"""

from .unpatched import TYPE_CHECKING, os, use_real_builtins

if TYPE_CHECKING:
    from types import TracebackType  # noqa: F401

    from .settings import Settings  # noqa: F401

use_real_builtins(globals())

STDERR = 2


class JournalError(Exception):
    """The disk is full, the folder is read-only, or the like."""


def _append_to_log(settings, line):
    # type: (Settings, bytes) -> bool
    """False where no `annotate run` will read it: there is none, or it has ended."""
    if not (settings.run and settings.journals):
        return False
    try:
        path = os.path.join(settings.journals, settings.run + ".log")
        descriptor = os.open(path, os.O_APPEND | os.O_WRONLY)
        try:
            return os.write(descriptor, line) == len(line)
        finally:
            os.close(descriptor)
    except OSError:
        return False


def report_presence(settings):
    # type: (Settings) -> None
    """As a process starts, and once its journal is whole, which `annotate run` then folds."""
    _append_to_log(settings, b"\n")


def report(settings, name, text):
    # type: (Settings, str, str) -> None
    """`name` is one of those in collector/messages.ts."""
    sentence = " ".join(text.split())
    encoded = sentence if isinstance(sentence, bytes) else sentence.encode("utf-8", "replace")
    if not _append_to_log(settings, name.encode() + b" " + encoded + b"\n"):
        try:
            os.write(STDERR, b"typewitness: " + encoded + b" [" + name.encode() + b"]\n")
        except OSError:
            pass


def report_fault(settings, error, traceback):
    # type: (Settings, BaseException, TracebackType | None) -> None
    if type(error) is JournalError:
        return report(settings, "journal-unwritable", "%s. Collection has stopped." % error)
    while traceback is not None and traceback.tb_next is not None:
        traceback = traceback.tb_next
    cause = "%s: %s" % (type(error).__name__, error)
    if traceback is not None:
        filename = os.path.basename(traceback.tb_frame.f_code.co_filename)
        cause += " (%s:%s)" % (filename, traceback.tb_lineno)
    report(settings, "collection-stopped", "Collection has stopped at a fault of its own: " + cause)
