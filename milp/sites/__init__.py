"""The model split by site: what the decomposition, its tree and the dynamic program share."""
