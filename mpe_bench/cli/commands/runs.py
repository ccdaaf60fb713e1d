from mpe_bench.cli import options, terminal


def command(log: options.Log = None, as_json: options.Json = False) -> None:
    """List the runs in the log."""
    from mpe_bench.cli.views.columns import COLOURS, columns, flag
    from mpe_bench.exposure.rounding import percent
    from mpe_bench.jobs.logged import list_runs

    runs = list_runs(log)
    if as_json:
        return terminal.show_json({"format": 1, "runs": [each._asdict() for each in runs]})
    rows = []
    for each in runs:
        verdict = each.verdict or "incomplete"
        remarks = []
        if each.power_verdict:
            remarks.append(f"exposure: {each.exposure_verdict}, power limits: {each.power_verdict}")
        if each.simulated:
            remarks.append("SIMULATED")
        if not each.finished:
            remarks.append("not finished")
        cells = [str(each.run), each.started[:19].replace("T", " "), each.kind, each.name]
        rows.append(
            ([*cells, percent(each.worst_ratio), flag(verdict), ", ".join(remarks)], COLOURS[verdict])
        )
    terminal.show(*columns((">Run", "Started (UTC)", "Kind", "Device", ">Worst", "Verdict", "Remarks"), rows))
