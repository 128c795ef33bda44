"""Small helpers that know nothing of objectives, algorithms or file formats."""
