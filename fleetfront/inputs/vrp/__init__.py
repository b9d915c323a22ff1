"""Vehicle-routing benchmark files as instances. docs/import.md gives the conversion."""
