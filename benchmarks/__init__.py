"""Suites, runner, indicators, statistics, peers and the regression gate."""
