"""Result files become figures, claims and a page. Nothing here computes a run or reads a dataset."""
