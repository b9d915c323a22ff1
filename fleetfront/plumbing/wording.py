"""Numbers and names as they read in a sentence."""


def amount(value: float) -> str:
    """Tonnes or litres: one decimal at most, but three significant digits for a small amount."""
    return f"{value:.3g}" if abs(value) < 10 else f"{value:,.1f}".removesuffix(".0")


def percent(share: float) -> str:
    """Never 0% or 100% for a share that is neither."""
    places = 1
    while places < 6 and 1e-9 < abs(share) < 1 - 1e-9 and round(100 * share, places) % 100 == 0:
        places += 1
    return f"{round(100 * share, places) + 0.0:,.{places}f}".removesuffix(".0") + "%"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def printable(text: str) -> str:
    """Control characters are spelled out, so that a name cannot act on a terminal."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)
