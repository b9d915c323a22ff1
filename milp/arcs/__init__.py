"""The model with a variable for each lane and pool, solved by HiGHS on all of them or on a few."""
