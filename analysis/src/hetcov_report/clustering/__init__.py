"""The report on one clustered network, the output of `hetcov cluster`."""
