"""One module for each file format, which reads it by its grammar. `choice` tells which format a file has."""
