"""Users' files, turned into tidy and checked tables.

``tables.read_table`` takes a file through ``opening``, ``locating``, ``cells`` and ``records``, to
the columns that one of the ``layouts`` declares. ``history`` reads claim records of any size.
"""
