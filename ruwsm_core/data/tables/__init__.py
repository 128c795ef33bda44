"""Delimited text: its separator, its header and its numbers. Only here is anything guessed."""
