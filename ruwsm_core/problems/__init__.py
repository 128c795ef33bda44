"""A problem declares its options and penalties, and turns a dataset into an objective and costs.

`solve --help` reads these files, so they import an objective only when they build it.
"""
