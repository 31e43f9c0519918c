"""darkfigure summary: the floor, central estimate and plausible range."""

import argparse
import math
from typing import Any

from dashboard.cli import options
from dashboard.cli.flags import notes_as_json


def add(commands: Any) -> None:
    parser = commands.add_parser(
        "summary", help="the floor, central estimate and plausible range over all suitable models"
    )
    options.add_data_options(parser)
    options.add_model_options(parser)
    parser.add_argument(
        "--repeats-blocked",
        choices=("yes", "no", "unsure"),
        help="can being recorded stop someone from being recorded again? (default: unsure)",
    )
    parser.add_argument("--pin", action="store_true", help="take the central estimate from --model and --terms")
    parser.add_argument("--reference-population", type=float, metavar="N", help="for rates per 100,000")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from dashboard.cli.text import print_json, print_sections
    from dashboard.sections.summary import sections, summary_of

    settings = options.given(
        repeats_blocked=args.repeats_blocked, pinned=args.pin or None, reference_population=args.reference_population
    )
    analysis = options.open_analysis(args).patched({"summary": settings})
    if not args.json:
        print_sections(sections(analysis))
        return 0
    summary = summary_of(analysis)
    print_json(
        {
            "observed": summary.observed,
            "floor": summary.floor,
            "central": summary.central,
            "range": [limit if math.isfinite(limit) else None for limit in summary.range],
            "model": summary.model,
            "notes": notes_as_json(summary.notes),
        }
    )
    return 0
