"""report.html and what-if.html: pages that need no network."""
