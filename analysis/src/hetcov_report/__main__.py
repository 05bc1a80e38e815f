"""Lets `python -m hetcov_report` stand for the command."""

from hetcov_report.cli import main

raise SystemExit(main())
