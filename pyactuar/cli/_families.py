"""Counts and severities as they are typed: a name, then parameters as NAME=VALUE."""

import difflib
import inspect
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from pyactuar import fitting, severities
from pyactuar.cli._messages import UserError, quoted

EMPIRICAL = "empirical"
_REGISTRIES: dict[str, Mapping[str, Any]] = {
    "--count": fitting.COUNTS,
    "--severity": {**fitting.SEVERITIES, EMPIRICAL: severities.Empirical},
}


class Spec(NamedTuple):
    """A flag, the family that followed it, and the parameters typed, by the library's names."""

    flag: str
    name: str
    parameters: dict[str, float]

    def __str__(self) -> str:
        return describe(self.name, self.parameters)


def spelled(name: str) -> str:
    """Return the command's word for a family or a parameter of the library."""
    return "lambda" if name == "lam" else name.replace(" ", "-")


def describe(name: str, parameters: Mapping[str, Any], digits: int = 10) -> str:
    """Return a distribution in the words that the command reads."""
    values = (f"{spelled(k)}={value:.{digits}g}" for k, value in parameters.items())
    return " ".join([spelled(name), *values])


def fitted_family(flag: str, name: str) -> Any:
    """Return the family as the library fits it, or None if it cannot be fitted."""
    try:
        return (fitting.count_family if flag == "--count" else fitting.severity_family)(name)
    except ValueError:
        return None


def of_scipy(name: str) -> bool:
    """Tell whether this is the full name of a family of scipy.stats."""
    return name.startswith("scipy.")


def _family(flag: str, word: str) -> str:
    try:
        return fitting.family_name(flag, word, _REGISTRIES[flag])
    except ValueError:
        if (found := fitted_family(flag, word)) is not None and of_scipy(found.name):
            return found.name
        close = difflib.get_close_matches(word.lower(), list(map(spelled, _REGISTRIES[flag])), 1)
        cure = f"did you mean {close[0]}? See" if close else "see"
        raise UserError(
            f"{flag} {quoted(word)} names no single family: {cure} the list under --help."
        ) from None


def _signature(flag: str, name: str) -> Mapping[str, inspect.Parameter]:
    if of_scipy(name):
        usual = {"loc": 0.0, "scale": 1.0}
        kind, empty = inspect.Parameter.KEYWORD_ONLY, inspect.Parameter.empty
        labels = fitted_family(flag, name).domains
        return {k: inspect.Parameter(k, kind, default=usual.get(k, empty)) for k in labels}
    return {} if name == EMPIRICAL else inspect.signature(_REGISTRIES[flag][name]).parameters


def parse(flag: str, words: Sequence[str]) -> Spec:
    """Read "gamma shape=2 rate=1", which may also be written "gamma(shape = 2, rate = 1)"."""
    text = re.sub(r"\s*=\s*", "=", " ".join(words))
    if odd := re.search(r"[^\s(]*\d,\d[^\s)]*", text):
        raise UserError(
            f"{flag}: {quoted(odd[0])} has a comma: write numbers as 1234.5, and name each one."
        )
    tokens = [token for token in re.split(r"[\s,():]+", text) if token]
    head = next((i for i, t in enumerate(tokens) if "=" in t or not t[0].isalpha()), len(tokens))
    name = _family(flag, "-".join(tokens[:head]))
    if any(t.startswith("p0=") for t in tokens) and f"zero-modified {name}" in _REGISTRIES[flag]:
        name = f"zero-modified {name}"  # as in R
    allowed = list(_signature(flag, name))
    takes = f"{spelled(name)} takes {', '.join(map(spelled, allowed)) or 'no parameters'}"
    parameters: dict[str, float] = {}
    for token in tokens[head:]:
        label, named, value = token.rpartition("=")
        if label not in allowed:
            label = "lam" if label.lower() in ("lambda", "lambda_") else label.lower()
        if not named:
            if not (flag == "--count" and len(allowed) == len(tokens) - head == 1):
                raise UserError(f"{flag}: write {quoted(token)} as NAME=VALUE; {takes}.")
            label = allowed[0]
        if label not in allowed:
            raise UserError(f"{flag}: {quoted(spelled(label))} is no parameter: {takes}.")
        if label in parameters:
            raise UserError(f"{flag}: {spelled(label)} is given twice: keep one.")
        try:
            parameters[label] = float(value)
        except ValueError:
            raise UserError(f"{flag}: {quoted(token)} is not a number such as 1234.5.") from None
    return Spec(flag, name, parameters)


def lacking(spec: Spec) -> list[str]:
    """Return the parameters that a distribution still needs, leaving aside those with defaults."""
    needed = [name for name, p in _signature(spec.flag, spec.name).items() if p.default is p.empty]
    if spec.name == "negative binomial" and "mu" not in spec.parameters:
        needed.append("prob")
    return [name for name in needed if name not in spec.parameters]


def build(spec: Spec) -> Any:
    """Return the count or the severity that was typed in full."""
    if missing := lacking(spec):
        wanted = " ".join(f"{spelled(name)}=VALUE" for name in missing)
        raise UserError(f"{spec.flag} {spec}: add {wanted}, or give --claims FILE to fit it.")
    try:
        if of_scipy(spec.name):
            return fitted_family(spec.flag, spec.name).distribution(spec.parameters)
        return _REGISTRIES[spec.flag][spec.name](**spec.parameters)
    except (TypeError, ValueError) as error:
        message = re.sub(r"\blam\b", "lambda", str(error))
        raise UserError(f"{spec.flag} {spelled(spec.name)}: {message}") from None


def catalogue(*flags: str) -> str:
    """Return the families and their parameters, for --help."""
    lines = []
    for flag in flags:
        lines.append(f"families for {flag} (R's short names work too):")
        for name in _REGISTRIES[flag]:
            words = " ".join(map(spelled, _signature(flag, name))) or "(the claims as they are)"
            words = re.sub(r"(rate|prob|shape) (?=mu|dispersion|(?<=rate )scale)", r"\1|", words)
            lines.append(f"  {spelled(name):34}{words}")
        lines += [f"  {'scipy.stats.NAME':34}(any family of scipy.stats, with its parameters)", ""]
    return "\n".join(lines)
