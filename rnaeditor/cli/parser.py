"""The commands and their flags. Scripts rely on every name here."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import NoReturn

from rnaeditor import __version__
from rnaeditor.api.aligning import MODES
from rnaeditor.cli import commands, console, inputs, searching
from rnaeditor.cli.figure_flags import add_figure_flags
from rnaeditor.cli.method_flags import FOLDING_PARAMETERS, add_method_flags, add_parameter_flags, chosen_parameters
from rnaeditor.engine.covariation.results import DEFAULT_SEED
from rnaeditor.engine.search import engines
from rnaeditor.formats import FORMATS
from rnaeditor.formats.decoding import check_encoding
from rnaeditor.formats.options import READINGS
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.figures import SUFFIXES, VIEWS

_USAGE = "rnaeditor [FILE ...]\n       rnaeditor COMMAND [options] ..."
_DESCRIPTION = "Align, edit and draw structural RNA alignments.\nWithout a command, the window opens with these files."
_EPILOG = "'rnaeditor COMMAND --help' lists a command's options. A FILE of - is standard input."
_ROWS_HELP = "names, numbers or ranges of numbers, with commas between"


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        """Without the usage, whose twenty lines of flags would bury the cause."""
        console.error(f"{message.rstrip('.')}{'' if message.endswith('?') else '.'} See '{self.prog} --help'.")
        self.exit(2)


def parse(arguments: Sequence[str]) -> Namespace:
    parser = _Parser(
        "rnaeditor", _USAGE, _DESCRIPTION, _EPILOG, formatter_class=RawDescriptionHelpFormatter, allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"rnaeditor {__version__}")
    table = parser.add_subparsers(title="commands", metavar="COMMAND", prog="rnaeditor", required=True)
    for name, (run, summary, add_arguments) in _COMMANDS.items():
        command = table.add_parser(
            name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
        )
        command.set_defaults(run=run)
        add_arguments(command)
    if arguments and arguments[0] in _COMMANDS:
        return _parse_command(table.choices[arguments[0]], arguments[1:])
    if arguments and arguments[0].startswith("-"):
        return parser.parse_args(arguments)
    arguments = inputs.expanded(arguments)
    if arguments and not Path(arguments[0]).exists():
        meant = "".join(f" Did you mean '{name}'?" for name in get_close_matches(arguments[0], _COMMANDS, 1))
        parser.error(f"{arguments[0]!r} is neither a command nor a file.{meant}")
    if any(argument.startswith("-") for argument in arguments):
        parser.error(f"Options need a command, which comes first: {', '.join(_COMMANDS)}.")
    return Namespace(run=commands.window, files=list(arguments))


def _parse_command(parser: ArgumentParser, arguments: Sequence[str]) -> Namespace:
    options = parser.parse_intermixed_args(arguments)
    try:
        options.parameters = chosen_parameters(options)
    except RnaEditorError as error:
        parser.error(str(error))
    return options


def _align(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="sequences in any format; their gaps are ignored")
    _input_flags(parser)
    parser.add_argument("--guide-tree", metavar="FILE", help="join the sequences in the order of this Newick tree")
    _hit_flags(parser, "rows")
    _pseudoknots_flag(parser)
    _output_flags(parser, folder_help="write DIR/<stem>.sto for each file; a bad file does not stop the others")
    help = "the most cores to use (default: all, up to 8)"
    parser.add_argument("--jobs", type=_positive, metavar="N", help=help)
    add_method_flags(parser)


def _realign(parser: ArgumentParser) -> None:
    _one_input(parser)
    parser.add_argument("--rows", action="append", default=[], metavar="A,B", help=f"only these rows: {_ROWS_HELP}")
    parser.add_argument("--columns", metavar="10-40", help="only these columns")
    parser.add_argument("--loops", action="store_true", help="only the loops; the helices of SS_cons stay")
    help = "the rows are aligned among themselves and then to the rest (group, the default), kept as they are "
    help += "among themselves (rigid), or fitted to the rest one by one (each)"
    parser.add_argument("--mode", choices=MODES, default=MODES[0], help=help)
    _output_flags(parser)
    add_method_flags(parser)


def _add(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="ALIGNMENT", help="an alignment, or one sequence with its structure")
    parser.add_argument("new", metavar="NEW", help="the sequences to add")
    help = "NEW is an alignment: keep it whole, with its annotation, and do not drop its gaps"
    parser.add_argument("--keep-aligned", action="store_true", help=help)
    _hit_flags(parser, "new rows")
    _format_flag(parser, "--new-format", "NEW")
    _input_flags(parser)
    _output_flags(parser)
    add_method_flags(parser)


def _search(parser: ArgumentParser) -> None:
    _genome_inputs(parser, "an alignment, or one sequence")
    help = "infernal uses the structure too, and hmmer needs no set-up (default: infernal if it is on the PATH)"
    parser.add_argument("--engine", type=str.lower, choices=engines.ENGINES, help=help)
    help = f"add the hits with an E-value up to this (default: {engines.DEFAULT_EVALUE})"
    parser.add_argument("--evalue", type=float, default=engines.DEFAULT_EVALUE, metavar="E", help=help)
    help = "search up to N times, each time with the hits so far (default: 1)"
    parser.add_argument("--rounds", type=_positive, default=1, metavar="N", help=help)
    parser.add_argument("--table", metavar="FILE", help="also write every hit here, as tab-separated text")
    help = "the megabases of random sequence to which Infernal fits its E-values "
    help += f"(default: {engines.QUICK_CALIBRATION}; Infernal's own is {engines.FULL_CALIBRATION})"
    parser.add_argument("--calibration", type=float, default=engines.QUICK_CALIBRATION, metavar="MB", help=help)
    _output_flags(parser)
    add_method_flags(parser, confidence=False)


def _extend(parser: ArgumentParser) -> None:
    _genome_inputs(parser, "an alignment whose rows are named sequence/start-end")
    parser.add_argument("--bases", type=int, default=0, metavar="N", help="add so many bases at both ends")
    parser.add_argument("--five-prime", type=int, metavar="N", help="add so many at the 5' end")
    parser.add_argument("--three-prime", type=int, metavar="N", help="add so many at the 3' end")
    parser.add_argument("--rows", action="append", default=[], metavar="A,B", help=f"only these rows: {_ROWS_HELP}")
    _output_flags(parser)
    add_method_flags(parser, confidence=False)


def _genome_inputs(parser: ArgumentParser, alignment_help: str) -> None:
    parser.add_argument("file", metavar="ALIGNMENT", help=alignment_help)
    parser.add_argument("databases", nargs="+", metavar="DATABASE", help="FASTA of genomes or contigs, gzipped or not")
    _input_flags(parser)


def _fold(parser: ArgumentParser) -> None:
    _one_input(parser)
    _pseudoknots_flag(parser)
    add_parameter_flags(parser, "threshold", *FOLDING_PARAMETERS)
    _output_flags(parser)


def _convert(parser: ArgumentParser) -> None:
    _one_input(parser)
    _output_flags(parser)


def _check(parser: ArgumentParser) -> None:
    _one_input(parser)
    add_parameter_flags(parser, *FOLDING_PARAMETERS)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def _covariation(parser: ArgumentParser) -> None:
    _one_input(parser)
    help = f"for the random alignments with which the real one is compared (default: {DEFAULT_SEED})"
    parser.add_argument("--seed", type=int, default=DEFAULT_SEED, metavar="N", help=help)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def _cluster(parser: ArgumentParser) -> None:
    _one_input(parser)
    parser.add_argument("--local", action="store_true", help="compare the best matching parts: for motifs with flanks")
    parser.add_argument(
        "--cutoff",
        type=float,
        metavar="X",
        help="the similarity, from 0 to 1, that joins sequences; higher gives smaller clusters",
    )
    parser.add_argument("--out-dir", metavar="DIR", help="also write DIR/cluster_<number>.sto, an alignment of each")
    add_parameter_flags(parser, "max_memory")
    parser.set_defaults(format=None, rfam=False)


def _compare(parser: ArgumentParser) -> None:
    parser.add_argument("test", metavar="TEST", help="the alignment to score")
    parser.add_argument("reference", metavar="REFERENCE", help="the same sequences, aligned as they should be")
    _select_flag(parser)
    _reading_flags(parser)
    _format_flag(parser, "--reference-format", "REFERENCE")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def _draw(parser: ArgumentParser) -> None:
    _one_input(parser)
    parser.add_argument("--view", choices=VIEWS, default="alignment", help="what to draw (default: alignment)")
    help = f"the figure's file; its extension sets the format ({', '.join(SUFFIXES)})"
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help=help)
    help = f"draw these rows, their dot plots, or this row on the structure: {_ROWS_HELP}"
    parser.add_argument("--rows", action="append", default=[], metavar="A,B", help=help)
    parser.add_argument("--dpi", type=_positive, default=300, metavar="N", help="a PNG's resolution (default: 300)")
    add_figure_flags(parser)


def _one_input(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="in any format; - is standard input")
    _input_flags(parser)


def _hit_flags(parser: ArgumentParser, rows: str) -> None:
    help = f"turn the {rows} that are on the other strand, with their /start-end"
    parser.add_argument("--orient", action="store_true", help=help)
    help = f"cut the {rows} to the core that the family shares, and keep their /start-end right"
    parser.add_argument("--trim", action="store_true", help=help)


def _pseudoknots_flag(parser: ArgumentParser) -> None:
    help = "predict pseudoknots too (default: nested pairs only)"
    parser.add_argument("--pseudoknots", action="store_true", help=help)


def _select_flag(parser: ArgumentParser) -> None:
    parser.add_argument("--select", metavar="ID", help="of several alignments in a file, this one: ID, AC or number")


def _format_flag(parser: ArgumentParser, flag: str, file: str) -> None:
    help = f"read {file} as {', '.join(READINGS)} or any other format (default: by its content)"
    parser.add_argument(flag, type=str.lower, choices=list(FORMATS), metavar="F", help=help)


def _reading_flags(parser: ArgumentParser) -> None:
    _format_flag(parser, "--input-format", "the input")
    help = "the encoding of input that is not Unicode, such as cp1251, gb18030, cp932 or cp949; output is UTF-8"
    parser.add_argument("--encoding", type=_encoding, metavar="NAME", help=help)


def _input_flags(parser: ArgumentParser) -> None:
    _select_flag(parser)
    _reading_flags(parser)
    help = "give a structure, a dot plot or probing data (.shape, .map, CSV) to ROW, to the row with its sequence, "
    help += "or to the alignment; may be repeated"
    parser.add_argument("--attach", action="append", default=[], metavar="[ROW=]FILE", help=help)


def _output_flags(parser: ArgumentParser, folder_help: str | None = None) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument("-o", "--output", metavar="FILE", help="write here, and not to standard output")
    if folder_help:
        where.add_argument("--out-dir", metavar="DIR", help=folder_help)
    writable = [format.name for format in FORMATS.values() if format.writable]
    help = f"{', '.join(writable)} (default: by the extension of -o, or else stockholm)"
    parser.add_argument("--format", type=str.lower, choices=writable, metavar="F", help=help)
    parser.add_argument(
        "--rfam", action="store_true", help="follow Rfam's conventions: RF line, full WUSS, letter case"
    )


def _encoding(name: str) -> str:
    try:
        check_encoding(name)
    except RnaEditorError as error:
        raise ArgumentTypeError(error.cause) from None
    return name


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"a whole number from 1 up is needed, not {text!r}")
    return int(text)


_COMMANDS: dict[str, tuple[Callable[[Namespace], int | None], str, Callable[[ArgumentParser], None]]] = {
    "align": (commands.align, "align sequences and predict their consensus structure", _align),
    "realign": (commands.realign, "realign some rows, columns or loops, or refine the whole", _realign),
    "add": (commands.add, "add sequences to an alignment, whose rows stay aligned as they are", _add),
    "search": (searching.search, "search genomes for more members, and add them", _search),
    "extend": (searching.extend, "lengthen rows from their genomes, and align the new ends", _extend),
    "fold": (commands.fold, "predict an alignment's consensus structure", _fold),
    "convert": (commands.convert, "write a file in another format", _convert),
    "check": (commands.check, "list statistics, problems and suggested fixes", _check),
    "covariation": (commands.covariation, "test which pairs and helices covary significantly", _covariation),
    "cluster": (commands.cluster, "sort mixed sequences into families", _cluster),
    "compare": (commands.compare, "score an alignment against a reference: SPS, MCC and SCI", _compare),
    "draw": (commands.draw, "draw the alignment, a dot plot, the structure or the tree", _draw),
}
