"""darkfigure report: the deck, the HTML report or the workbook, without the dashboard."""

import argparse
from pathlib import Path
from typing import Any

from dashboard.cli.options import add_data_options, add_model_options, given, open_analysis
from estimation.notes import InputError


def add(commands: Any) -> None:
    parser = commands.add_parser("report", help="write a report, a deck or a workbook")
    add_data_options(parser, json=False)
    add_model_options(parser)
    parser.add_argument("--out", required=True, type=Path, metavar="FILE", help="ends in .html, .pptx or .xlsx")
    parser.add_argument("--threshold", type=int, metavar="N", help="withhold recorded counts under this (default 10)")
    for name in ("definition", "place", "period", "source"):
        parser.add_argument(f"--{name}", metavar="TEXT", help=f"the {name} of what is counted")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from dashboard.exports import WRITERS, write_report
    from dashboard.sections.groups import offered
    from dashboard.sections.report import build

    suffix = args.out.suffix.lower().lstrip(".")
    if suffix not in WRITERS:
        raise InputError(f"“{args.out.name}” is not a kind of report. End its name in .html, .pptx or .xlsx.")
    inputs = [value for key, value in vars(args).items() if key != "out" and isinstance(value, str | Path)]
    if any(Path(name).resolve() == args.out.resolve() for name in inputs if str(name).lower().endswith(suffix)):
        raise InputError("The report would overwrite the data. Give --out another name.")
    described = {name: text for name in ("definition", "place", "period", "source") if (text := getattr(args, name))}
    analysis = open_analysis(args)
    by = [analysis.register.spelling(name) for name in args.by]
    if len(by) > 2 or not set(by) <= set(offered(analysis)):
        raise InputError(
            "A report shows subgroups by one column or by a pair, each with up to 200 levels. Change --by."
        )
    patch = given(description=described, by=by or None, threshold=args.threshold)
    content = write_report(build(analysis.patched(patch)), suffix)
    try:
        args.out.write_bytes(content)
    except OSError as error:
        raise InputError(
            f"“{args.out}” cannot be written: {error.strerror}. Close it if it is open, or choose another folder."
        ) from None
    print(f"Wrote {args.out}")
    return 0
