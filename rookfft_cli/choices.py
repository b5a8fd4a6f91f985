"""Names and defaults that the library and the commands share, kept light for quick help."""

from rookfft_cli.errors import RookError

MODELS = ("groupoid", "semigroup")
BASES = ("orthogonal", "seminormal", "halverson")
# The last gives energies but no coefficients.
ALGORITHMS = ("auto", "blocks", "marginals", "chain", "naive", "pairs")
EFFECT_KINDS = ("set", "position", "pair", "ordered-pair")

TOLERANCE = 1e-9
RESAMPLES = 999


def check_choice(what: str, value: str, choices: tuple[str, ...]) -> None:
    """Refuse a name that is not one of the choices."""
    if value not in choices:
        raise RookError(f"there is no {what} {value!r}. Choose from {', '.join(choices)}.")
