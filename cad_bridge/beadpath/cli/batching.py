"""The command batch."""

from pathlib import Path
from typing import Annotated

import typer

from beadpath.cli import options as flag


@flag.takes_settings(*flag.PROCESS_FLAGS, *flag.PART_FLAGS)
def batch(
    given: flag.Given,
    parts: Annotated[
        list[Path],
        typer.Argument(
            metavar="PARTS...", help="Part files, folders, or CSV tables of parts and settings."
        ),
    ],
    out: flag.Out = None,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Parts at a time. Default: one a core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = None,
    no_preview: flag.NoPreview = False,
    as_json: flag.AsJson = False,
) -> None:
    """Slice many parts, each into a folder of its own. A rerun skips what is unchanged."""
    from beadpath.batch import orders, run, runners
    from beadpath.cli import terminal
    from beadpath_core.findings import Finding
    from beadpath_core.settings import loading
    from beadpath_core.system.threads import worker_count

    loading.load(given)  # a fault in these is the batch's, not each part's
    ignored: list[Finding] = []
    folder, wanted = out or Path("batch_beadpath"), orders.orders_of(parts, ignored)
    for finding in ignored:
        terminal.tell(finding, "yellow")
    runner = (
        runners.Cluster(scheduler)
        if scheduler
        else runners.Local(workers or worker_count(), terminal.tell_of_compiling)
    )
    with terminal.progress_bar() as progress:
        results = run.run(wanted, given, folder, runner, progress, preview=not no_preview)
    pairs = list(zip(wanted, results, strict=True))
    for order, result in pairs:
        if result.message:
            terminal.tell(f"{order.name}: {result.message}", "red")
    if as_json:
        terminal.show_json(
            [
                {
                    "part": str(o.part),
                    "folder": o.name,
                    "status": r.status,
                    "totals": r.totals,
                    "message": r.message,
                }
                for o, r in pairs
            ]
        )
    else:
        keys = ("layers", "paths", "moves", "void_pct")
        rows = [
            [
                o.name,
                r.status,
                *(r.totals.get(key, "") for key in keys),
                terminal.clock(r.totals["seconds"]) if r.totals else "",
            ]
            for o, r in pairs
        ]
        terminal.show_table(["part", "status", *keys, "time"], rows)
        typer.echo(terminal.plain(f"The summary is in {folder / 'summary.csv'}."))
    raise typer.Exit(any(result.status in ("failed", "refused") for result in results))
