"""Numbers, counts and solvers' words as people read them, the same in every table and message."""

from collections.abc import Sequence


def number_text(value: float) -> str:
    """Every digit, so that no bound is rounded past the optimum, but no `.0`."""
    return str(int(value)) if value % 1 == 0 and abs(value) < 1e16 else repr(float(value))


def ratio_text(value: float) -> str:
    return f"{value:.3f}" if value < 1000 else f"{value:.3g}"


def seconds_text(value: float) -> str:
    """At least three digits, with no exponent."""
    exponent = int(f"{value:.2e}".partition("e")[2])
    return f"{value:.{max(0, 2 - exponent)}f}"


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def cycle_text(cycle: Sequence[int], labels: Sequence[object], most: int | None = 40) -> str:
    names = [str(labels[vertex]) for vertex in cycle[:most]]
    rest = [f"({len(cycle) - len(names)} more)"] if len(cycle) > len(names) else []
    return " - ".join([*names, *rest, names[0]])


def printable(text: str) -> str:
    """A solver's message may hold terminal escapes, and characters that XML forbids."""
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)
