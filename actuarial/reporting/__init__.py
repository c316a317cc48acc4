"""A study shown: in a notebook, as a page, and as a workbook."""
