"""The library of instances, with their references and best known plans."""
