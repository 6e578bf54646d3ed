"""`python -m cryogauge`, which a service can start without knowing where scripts are installed."""

from cryogauge.cli import main

if __name__ == "__main__":
    main()
