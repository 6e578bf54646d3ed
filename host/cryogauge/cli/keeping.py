"""`backup`, `restore` and `doctor`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from cryogauge.cli.options import Home, who

FAILED_CHECK_STATUS = 1

app = typer.Typer()

File = Annotated[Path, typer.Argument(metavar="FILE")]


@app.command()
def backup(file: File, home: Home = None) -> None:
    """Write the whole home to one file, even while it is served. The file holds its secrets.

    Example: cryogauge backup /mnt/usb/home.backup
    """
    from cryogauge.core.disks import size_text
    from cryogauge.service.keeping.backup import back_up

    made = back_up(file, home)
    print(f"Backed up {made.home} to {made.path} ({size_text(made.path.stat().st_size)}).")


@app.command()
def restore(
    file: File,
    home: Home = None,
    force: Annotated[
        bool, typer.Option("--force", help="Replace a home that holds data, and set that aside.")
    ] = False,
    check: Annotated[
        bool, typer.Option("--check", help="Only verify the backup, and touch no home.")
    ] = False,
) -> None:
    """Verify a backup, and make the home what it was then. Loggers send the rest again.

    Example: cryogauge restore /mnt/usb/home.backup --home /srv/cryogauge
    """
    from cryogauge.core.times import iso
    from cryogauge.service.keeping import restore as service
    from cryogauge.service.keeping.backup import verify_backup

    if check:
        found = verify_backup(file)
        print(f"{found.path} is sound: a backup of {found.home!r} as of {iso(found.made_s)}.")
        return
    done = service.restore(file, home, force=force, who=who())
    print(f"Restored {done.home} as of {iso(done.backup.made_s)}.")
    if done.set_aside:
        print(f"What it replaced is in {done.set_aside}.")
    for caution in done.cautions:
        print(f"warning: {caution}", file=sys.stderr)
    print(
        "Next: `cryogauge serve`. Each logger then sends what is missing at its next report. "
        "What people did after the backup must be done again: new stations, revoking and "
        "re-keying, users, imports, readings and acknowledgements.",
        file=sys.stderr,
    )


@app.command()
def doctor(
    home: Home = None,
    as_json: Annotated[bool, typer.Option("--json", help="One object, for programs.")] = False,
) -> None:
    """Check archive, backups, disk, broker, certificates, clock, permissions and alert routes.

    It changes nothing and pages nobody. The status is 1 if a check fails, and 0 for warnings.

    Example: cryogauge doctor --json
    """
    import json

    from cryogauge.service.keeping.doctor import examine

    found = examine(home)
    is_well = all(one.level != "failure" for one in found)
    if as_json:
        print(json.dumps({"ok": is_well, "checks": [one._asdict() for one in found]}, indent=1))
    else:
        for check, level, text, cure in found:
            print(f"{level:<8} {check:<13} {text} {cure}".rstrip())
    if not is_well:
        raise typer.Exit(FAILED_CHECK_STATUS)
