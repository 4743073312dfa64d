"""Numbers as programs hold them."""


def number(value: float, decimals: int = 6) -> str:
    """A number without trailing zeros or an exponent."""
    return f"{round(value, decimals) + 0.0:.{decimals}f}".rstrip("0").rstrip(".")
