"""The report on a simulation study, the output of `hetcov run`."""
