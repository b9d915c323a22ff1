"""Sheets to a mapping and a list of doubts. All guessing is here."""
