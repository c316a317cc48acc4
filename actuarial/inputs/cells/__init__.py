"""Third stage: what a cell means, as a number, a date, a band or a unit."""
