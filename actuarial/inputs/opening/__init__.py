"""First stage: from a file of any format to grids of cells."""
