"""The `synth` command's last word: the exit status."""

import os
import signal
import sys
import threading
import traceback
import warnings

from synth import InputError, InputWarning, RejectedError, SolverError
from synth.cli import display, streams
from synth.cli.status import BAD_INPUT, CLOSED_PIPE, FAILED, INTERRUPTED, NO, Finished
from synth.kernels import compiling

_interrupted = threading.Event()


def _interrupt(*_: object) -> None:
    _interrupted.set()
    raise KeyboardInterrupt


def _unraisable(event: "sys.UnraisableHookArgs") -> None:
    """Ctrl-C can land in one of the compiler's callbacks, from which no exception gets out."""
    if _interrupted.is_set():
        os._exit(INTERRUPTED)
    sys.__unraisablehook__(event)


def main() -> None:
    # A batch system's stop signal saves the best so far, as Ctrl-C does.
    signal.signal(signal.SIGTERM, _interrupt)
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, _interrupt)
    sys.unraisablehook = _unraisable
    with streams.guarded(), warnings.catch_warnings():
        display.show_warnings(InputWarning)
        try:
            status = _answer()
            sys.stdout.flush()
            if (seconds := compiling.take_seconds()) >= 1:
                display.warn(
                    f"warning: this run spent {seconds:.0f} s compiling kernels. "
                    "`synth compile` does that ahead, for all later runs"
                )
        except streams.OutputLost as lost:
            status = CLOSED_PIPE
            if not lost.closed:
                display.warn(f"error: cannot write the output: {lost}")
                status = BAD_INPUT
        except KeyboardInterrupt:
            status = INTERRUPTED
    sys.exit(status)


def _answer() -> int:
    """Python and the libraries exit with 1 for reasons of their own. Here 1 is an answer."""
    try:
        from synth.cli.app import app

        app(prog_name="synth")
    except Finished as finished:
        return finished.status
    except SystemExit as stop:
        return stop.code if stop.code in (0, BAD_INPUT, INTERRUPTED) else FAILED
    except RejectedError as error:
        display.warn(str(error))
        return NO
    except InputError as error:
        display.warn(f"error: {error}")
        return BAD_INPUT
    except MemoryError:
        display.warn("error: out of memory. Try one error type, or a lower --distance")
        return BAD_INPUT
    except SolverError as error:
        display.warn(f"error: {error}")
    except Exception:
        if _interrupted.is_set():  # The compiler turns some interrupts into errors of its own.
            return INTERRUPTED
        traceback.print_exc()
        display.warn("this is a fault in synth, and no answer to the problem")
    return FAILED
