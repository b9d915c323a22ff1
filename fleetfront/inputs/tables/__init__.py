"""Tables to an instance: `load` the sheets, `propose` a mapping for them, and `apply` it."""
