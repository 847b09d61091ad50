"""`python -m app` is the `bidpack` command."""

# Reader processes run this file too, and need none of it.
if __name__ == "__main__":
    from app.cli import main

    main()
