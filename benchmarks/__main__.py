"""Run every benchmark, or those named, and print a Markdown table."""

import argparse
import importlib
import sys

from benchmarks.harness import Measurement

TOPICS = ("models", "scale", "simulation")


def row(found: Measurement) -> str:
    peer = f"{found.peer} {found.peer_seconds:.3g} s" if found.peer_seconds else ""
    ratio = f"{found.peer_seconds / found.seconds:,.0f}×" if found.peer_seconds else ""
    memory = f"{found.megabytes:,.0f} MB" if found.megabytes else ""
    work = f"{found.work} ({found.remark})" if found.remark else found.work
    cells = (work, f"{found.seconds:.3g} s", memory, peer, ratio, found.target, "met" if found.met else "**missed**")
    return f"| {' | '.join(cells)} |"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=", ".join(TOPICS))
    topics = parser.parse_args().topics or TOPICS
    if unknown := set(topics) - set(TOPICS):
        parser.error(f"no such topic: {', '.join(unknown)}")
    print("| Work | Time | Peak memory | Peer | Ratio | Target | |\n|---|---|---|---|---|---|---|")
    for topic in topics:
        for found in importlib.import_module(f"benchmarks.{topic}").measure():
            print(row(found), flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
