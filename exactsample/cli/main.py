"""The entry point, which turns every expected failure into one line and an exit status."""

import gc
import re
import sys
from collections.abc import Sequence
from itertools import pairwise

import click

from exactsample.cli.cluster import ClusterError
from exactsample.cli.commands import exactsample
from exactsample.errors import ExactSampleError


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command. The status is 2 for bad input, 1 if the system fails it, and 130 after Ctrl-C."""
    try:
        return int(exactsample.main(_with_minus_signs(arguments), "exactsample", standalone_mode=False) or 0)
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return 2
    except click.UsageError as error:
        group = error.ctx.command if error.ctx else None
        choices = f" Choose from: {', '.join(group.commands)}." if isinstance(group, click.Group) else ""
        return _fail(error.format_message() + choices, 2)
    except ClusterError as error:
        return _fail(str(error), 1)
    except ExactSampleError as error:
        return _fail(str(error), 2)
    except OSError as error:
        return _fail(f"cannot write the output: {error.strerror or error}", 1)
    except MemoryError:
        return _fail("the memory ran out", 1)
    except click.Abort:
        return 130
    finally:
        if arguments is None:  # the process ends now, and a last collection would be a fifth of a short run
            gc.freeze()


def _with_minus_signs(arguments: Sequence[str] | None) -> list[str]:
    """Put a space before a word such as "-5", "-m + 9" or "-h < 1", lest it pass for an option."""
    words = pairwise(["", *(sys.argv[1:] if arguments is None else arguments)])
    return [
        f" {word}"
        if re.match(r"-[\d.(]|-m\b|-[^-oh][a-z]|-[^-].*[<>=]", word) and before not in ("-o", "--output")
        else word
        for before, word in words
    ]


def _fail(message: str, status: int) -> int:
    click.echo(f"exactsample: {' '.join(message.split())}", err=True)
    return status
