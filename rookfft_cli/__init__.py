"""The Fourier transform on the rook monoid, for partially ranked ballots."""

__version__ = "0.1.0"
