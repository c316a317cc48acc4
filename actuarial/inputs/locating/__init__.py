"""Second stage: which sheet and row hold the headings, and which column is which."""
