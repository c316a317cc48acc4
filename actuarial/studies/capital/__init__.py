"""The capital study: from claim records to each class's SCR, and to the portfolio's."""
