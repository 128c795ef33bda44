"""Readers, generators and the registry of datasets."""
