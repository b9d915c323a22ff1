"""From stored runs to measures and statistics."""
