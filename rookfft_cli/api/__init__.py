"""The public functions: each checks what it is given, and calls the same code as its command."""
