"""`python -m covidtown` is the `covidtown` command."""

from covidtown.cli import main

if __name__ == "__main__":
    main()
