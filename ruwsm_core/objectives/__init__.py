"""Utility functions f, behind the small protocol that the algorithms use."""
