"""What goes out: instances, solved folders, plans, pictures and the report."""
