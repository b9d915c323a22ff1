"""What comes in: instances and fronts, from JSON, tables and routing benchmarks."""
