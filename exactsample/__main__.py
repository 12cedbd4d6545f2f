"""`python -m exactsample`."""

from exactsample.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
