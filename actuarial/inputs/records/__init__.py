"""Fourth stage: which rows are records, and their values, typed and in currency units."""
