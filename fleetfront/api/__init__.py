"""The public functions that no command needs. They import pandas and matplotlib only on use."""
