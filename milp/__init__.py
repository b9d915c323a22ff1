"""Exact and bounding methods, solved by HiGHS."""
