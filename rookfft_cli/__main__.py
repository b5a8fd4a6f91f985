"""Run the command line as ``python -m rookfft_cli``."""

from rookfft_cli.cli.main import main

if __name__ == "__main__":
    main()
