"""Measure pyactuar beside its peers. `scripts/benchmark` installs them and runs this."""

import argparse
import re

from benchmarks import report
from benchmarks.measure import ROOT, Measurement
from benchmarks.targets import GROUPS, Ratio

PAGE = ROOT / "docs" / "performance.md"


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"default: all of {', '.join(GROUPS)}")
    parser.add_argument("--write", action="store_true", help="update docs/performance.md")
    options = parser.parse_args()
    if unknown := sorted(set(options.groups) - set(GROUPS)):
        parser.error(f"unknown group {unknown[0]!r}: choose from {', '.join(GROUPS)}")
    if options.write and options.groups:
        parser.error("--write replaces every figure on the page: name no groups")

    machine = report.machine()
    results = [result for name in options.groups or GROUPS for result in GROUPS[name]()]
    sections = {
        "machine": machine,
        "targets": report.ratio_table([r for r in results if isinstance(r, Ratio)]),
        "runs": report.measurement_table([r for r in results if isinstance(r, Measurement)]),
    }
    print(*sections.values(), sep="\n\n")
    if options.write:
        text = PAGE.read_text(encoding="utf-8")
        for name, body in sections.items():
            text = re.sub(f"(?s)(<!-- {name} -->).*?(<!-- end -->)", rf"\1\n{body}\n\2", text)
        PAGE.write_text(text, encoding="utf-8")
        report.plot(PAGE.parent / "figures" / "time-against-nodes.png")


if __name__ == "__main__":
    main()
