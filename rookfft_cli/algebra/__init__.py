"""Elements, partitions, tableaux, representations and characters."""
