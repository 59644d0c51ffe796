"""Put numbers and lists into sentences."""

from collections.abc import Iterable


def listed(names: Iterable[object], most: int = 6, last: str = "and") -> str:
    """`a`, `a and b`, `a, b and c`, or the first `most` and how many more."""
    words = [str(name) for name in names]
    if len(words) > most + 1:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return (
        f" {last} ".join([", ".join(words[:-1]), words[-1]]) if len(words) > 1 else "".join(words)
    )


def counted(count: int, noun: str) -> str:
    """`1 sample`, `2,000 samples`."""
    return f"{count:,} {noun if count == 1 else plural(noun)}"


def plural(noun: str) -> str:
    return f"{noun}es" if noun.endswith("s") else f"{noun}s"


def percent(share: float) -> str:
    """A share in whole percent, with a decimal where rounding would say none or all."""
    if 0 < share < 0.0005 or 0.9995 <= share < 1:
        return "<0.1%" if share < 0.5 else ">99.9%"
    return f"{share:.1%}" if 0 < share < 0.0095 or 0.9905 < share < 1 else f"{share:.0%}"


def ratio(value: float) -> str:
    """An odds or hazard ratio to two significant digits, never in scientific notation."""
    rounded = float(f"{value:.2g}")
    if rounded >= 10:
        return f"{rounded:,.0f}" if rounded <= 1000 else ">1,000"
    return f"{rounded:#.2g}" if rounded >= 0.001 else "<0.001"


def ratio_with_interval(value: float, low: float, high: float) -> str:
    return f"{ratio(value)} ({ratio(low)} to {ratio(high)})"


def p_value(p: float) -> str:
    return "<0.001" if p < 0.001 else f"{p:#.2g}"
