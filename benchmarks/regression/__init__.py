"""The baseline, the gate that compares with it, and its history."""
