"""The report on the UN General Assembly analysis, the output of `hetcov unga`."""
