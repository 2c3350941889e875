"""The entry point of `python -m ils_tui`."""

from ils_tui.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
