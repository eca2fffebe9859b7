"""Measure pyactuar beside its peers. `scripts/benchmark` installs them and runs this."""

import argparse
import importlib
import pkgutil
import sys
import time
from collections.abc import Callable

import benchmarks
from benchmarks import report
from benchmarks.figures import Figures, Measurement, Picture, Ratio, Section, write


def find_groups() -> dict[str, Callable[[], Figures]]:
    """Return the groups of every module that has any, those of targets.py first."""
    names = [module.name for module in pkgutil.iter_modules(benchmarks.__path__)]
    names = sorted(set(names) - {"__main__"}, key=lambda name: (name != "targets", name))
    modules = [importlib.import_module(f"benchmarks.{name}") for name in names]
    return {group.__name__: group for module in modules for group in getattr(module, "GROUPS", [])}


def main() -> None:
    groups = find_groups()
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"default: all of {', '.join(groups)}")
    parser.add_argument("--write", action="store_true", help="put the figures into the docs")
    options = parser.parse_args()
    if unknown := sorted(set(options.groups) - set(groups)):
        parser.error(f"unknown group {unknown[0]!r}: choose from {', '.join(groups)}")
    if options.write and options.groups:
        parser.error("--write replaces every figure in the docs: name no groups")

    sections, figures = [Section("machine", report.machine())], []
    for name in options.groups or groups:
        start = time.perf_counter()
        figures += groups[name]()
        print(f"The group {name} took {time.perf_counter() - start:.0f} s.", file=sys.stderr)
    runs = [figure for figure in figures if isinstance(figure, Measurement)]
    sections += [
        Section("targets", report.ratio_table([f for f in figures if isinstance(f, Ratio)])),
        Section("runs", report.measurement_table(runs)),
        *(figure for figure in figures if isinstance(figure, Section)),
    ]
    print(*(section.text for section in sections), sep="\n\n")
    if options.write:
        for section in (*sections, report.headline(runs)):
            write(section)
        for figure in figures:
            if isinstance(figure, Picture):
                figure.draw(figure.path)


if __name__ == "__main__":
    main()
