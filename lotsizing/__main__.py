"""`python -m lotsizing`."""

from lotsizing.cli import main

main()
