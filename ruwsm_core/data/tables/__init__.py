"""Typed tables, and how text and worksheets become one. Only here is a file's layout guessed."""
