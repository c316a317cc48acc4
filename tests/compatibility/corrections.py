"""The figures that have been corrected on purpose since they were stored.

The stored files stay as they are. A row here excuses one column of one table of one kind of study,
or one released notebook's figures, and says why.
"""

# (kind, table, column), or ("notebook", its stem): the reason.
CORRECTED = {}
