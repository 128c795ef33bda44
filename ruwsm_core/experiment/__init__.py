"""Config → plan of runs → execution → result files."""
