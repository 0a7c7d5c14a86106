"""The threshold design: it selects and tests on one statistic."""
