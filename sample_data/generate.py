"""Write the synthetic sample elections: `python sample_data/generate.py`.

Each voter belongs to a bloc, and draws an order from that bloc's strengths (a Plackett–Luce
model), then stops after a random number of choices. Nothing here is a real vote or person.
"""

import csv
import sys
from collections import Counter
from pathlib import Path

import numpy as np

NAMES = ("Alder", "Birch", "Cedar", "Elm", "Hazel", "Maple")
# The two planted blocs: Alder with Birch, and Elm with Hazel.
STRENGTHS = ((7.0, 5.0, 2.0, 0.8, 1.0, 1.5), (0.4, 1.0, 2.0, 6.0, 5.0, 1.5))
LENGTH_CHANCES = (0.10, 0.15, 0.25, 0.10, 0.0, 0.40)
# Voters, and the first bloc's share of them.
DISTRICTS = {"North": (1100, 0.70), "South": (900, 0.35)}


def vote(generator: np.random.Generator, share: float) -> tuple[str, ...]:
    """One voter's choices, best first."""
    strengths = np.array(STRENGTHS[int(generator.random() > share)])
    order = np.argsort(-np.log(generator.random(len(NAMES))) / strengths)
    length = 1 + int(np.searchsorted(np.cumsum(LENGTH_CHANCES), generator.random()))
    return tuple(NAMES[index] for index in order[:length])


def main(folder: Path) -> None:
    """The same 2,000 ballots twice: tallied, and as a record of each vote with its district."""
    generator = np.random.default_rng(2)
    votes = [
        (d, vote(generator, share)) for d, (size, share) in DISTRICTS.items() for _ in range(size)
    ]
    with (folder / "ballots.csv").open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([*NAMES, "count"])
        for order, count in Counter(order for _, order in votes).most_common():
            writer.writerow([*(order.index(x) + 1 if x in order else "" for x in NAMES), count])
    with (folder / "cast_votes.csv").open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["District", *(f"Choice {place}" for place in range(1, len(NAMES) + 1))])
        writer.writerows([d, *order, *[""] * (len(NAMES) - len(order))] for d, order in votes)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
