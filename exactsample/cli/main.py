"""The entry point, which turns every expected failure into one line and an exit status."""

import gc
import re
import sys
from collections.abc import Sequence
from itertools import pairwise

import click

from exactsample.cli import signals
from exactsample.cli.cluster import ClusterError
from exactsample.cli.commands import command_tree, commands_in
from exactsample.errors import ExactSampleError
from exactsample.families import FAMILIES
from exactsample.text import brief

_FILE_OPTIONS = ("-o", "--output", "--certificate", "--plot", "--forbidden")
_NEGATIVE = re.compile(r"-[\d.(]|-m\b|-[^-oh][a-z]|-[^-].*[<>=]")


def run_as_process() -> int:
    """`main` for a process that does nothing else, and that Ctrl-C ends at once before and after it."""
    return signals.run_until_interrupted(main)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command. The status is 2 for bad input, 1 if the system fails it, and 130 after Ctrl-C."""
    words = sys.argv[1:] if arguments is None else arguments
    try:
        _require_two_dashes(words, root := command_tree(*FAMILIES))
        return int(root.main(_with_minus_signs(words), "exactsample", standalone_mode=False) or 0)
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
    except (click.Abort, KeyboardInterrupt):
        return signals.INTERRUPTED
    finally:
        if arguments is None:  # the process ends now, and a last collection would be a fifth of a short run
            gc.freeze()


def _require_two_dashes(words: Sequence[str], root: click.Group) -> None:
    """Refuse "-odd", which would name the file "dd", and "-o --odd", which would drop the option."""
    parameters = [each for command in commands_in(root) for each in command.params]
    names = {name for each in parameters for name in each.opts if name[3:]}
    for before, word in pairwise(["", *words]):
        if before in _FILE_OPTIONS and word.startswith("--"):
            raise click.UsageError(f"{before} needs a file name, not {brief(word)}.")
        if before not in _FILE_OPTIONS and (meant := "-" + word.partition("=")[0]) in names:
            raise click.UsageError(f"No such option '{meant[1:]}'. Did you mean '{meant}'?")


def _with_minus_signs(words: Sequence[str]) -> list[str]:
    """Put a space before a word such as "-5", "-m + 9" or "-h < 1", lest it pass for an option."""
    return [
        f" {word}" if _NEGATIVE.match(word) and before not in _FILE_OPTIONS else word
        for before, word in pairwise(["", *words])
    ]


def _fail(message: str, status: int) -> int:
    click.echo(f"exactsample: {' '.join(message.split())}", err=True)
    return status
