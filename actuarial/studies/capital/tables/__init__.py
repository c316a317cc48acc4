"""The tables that a capital study stores: those of each class, and those of the portfolio."""
