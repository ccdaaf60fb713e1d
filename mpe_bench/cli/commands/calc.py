from typing import Annotated, Literal, cast

from typer import Option

from mpe_bench.cli import options, terminal
from mpe_bench.cli.exits import Exit, exit_for
from mpe_bench.power_limits.facts import DeviceClass, Service


def command(
    frequency: Annotated[str, Option(metavar="F", help="Such as 2412MHz, or a range: 777-787MHz.")],
    power: Annotated[
        list[str] | None, Option(metavar="P", help="Conducted power, such as 23dBm. Give it once per chain.")
    ] = None,
    eirp: Annotated[str | None, Option(metavar="P", help="In place of --power.")] = None,
    erp: Annotated[str | None, Option(metavar="P", help="In place of --power.")] = None,
    field: Annotated[
        str | None, Option(metavar="E", help="A field strength in place of --power, such as 96dBuV/m.")
    ] = None,
    field_distance: Annotated[
        str | None, Option(metavar="D", help="The distance at which --field was measured.")
    ] = None,
    gain: Annotated[
        list[str] | None,
        Option(metavar="G", help="Antenna gain, as in --gain=-2dBi. Give it once, or per chain."),
    ] = None,
    directional_gain: Annotated[
        str | None, Option(metavar="G", help="The gain of all chains together, used as given.")
    ] = None,
    combining: Annotated[options.Combining, Option(help="How the chains add.")] = "correlated",
    streams: Annotated[int, Option(metavar="N", help="Spatial streams.")] = 1,
    tolerance: Annotated[str | None, Option(metavar="DB", help="Upper tune-up tolerance.")] = None,
    feed_loss: Annotated[str, Option(metavar="DB", help="The loss between radio and antenna.")] = "0 dB",
    duty: Annotated[str, Option(metavar="SHARE", help="Source-based duty cycle.")] = "100 %",
    distance: Annotated[str, Option(metavar="D", help="The distance to the nearest person.")] = "20 cm",
    population: Annotated[options.Population, Option(help="Who is exposed.")] = "general",
    reflection: Annotated[
        str, Option(metavar="R", help="none, ground, full, or a factor on density.")
    ] = "none",
    body: Annotated[
        Literal["head-trunk", "limb", "implant"],
        Option(help="The exposed part of the body, if closer than 20 cm."),
    ] = "head-trunk",
    accept_far_field: Annotated[
        str | None,
        Option(metavar="WHY", help="Your reason to use the far-field formula in the reactive near field."),
    ] = None,
    warn_at: Annotated[
        str, Option(metavar="SHARE", help="Where 'near' begins: a share of the limit, or a margin in dB.")
    ] = "80 %",
    rules: options.Rules = None,
    power_limits: Annotated[
        list[str] | None, Option(metavar="A,B", help="Judge transmit power too: fcc, ised, eu.")
    ] = None,
    service: Annotated[
        Service | None, Option(help="The kind of radio, for power limits; by default digital.")
    ] = None,
    device_class: Annotated[
        str | None, Option(metavar="CLASS", help="Such as client, indoor-ap, point-to-point or mobile.")
    ] = None,
    tpc: Annotated[
        bool | None, Option("--tpc/--no-tpc", help="Whether it has transmit power control.")
    ] = None,
    radar_detection: Annotated[
        bool | None, Option("--radar-detection/--no-radar-detection", help="Whether a client detects radar.")
    ] = None,
    in_vehicle: Annotated[bool, Option("--in-vehicle", help="Built in by a vehicle's maker.")] = False,
    hop_channels: Annotated[
        int | None, Option(metavar="N", help="The lowest number of hopping channels.")
    ] = None,
    bandwidth: Annotated[
        str | None, Option(metavar="B", help="The nominal bandwidth, such as 20MHz.")
    ] = None,
    bandwidth_26db: Annotated[
        str | None, Option("--bandwidth-26db", metavar="B", help="The measured 26 dB bandwidth.")
    ] = None,
    bandwidth_99: Annotated[
        str | None, Option("--bandwidth-99", metavar="B", help="The measured 99 % bandwidth.")
    ] = None,
    fail_on: options.FailOn = "fail",
    as_json: options.Json = False,
) -> Exit:
    """Evaluate one transmitter from options. Not logged."""
    from mpe_bench.cli.views.single import describe_single
    from mpe_bench.jobs.calc import calc
    from mpe_bench.report.result_json import result_json

    evaluation = calc(
        frequency, power=power or (), eirp=eirp, erp=erp, field=field, field_distance=field_distance,
        gain=gain or (), directional_gain=directional_gain, combining=combining, streams=streams,
        tolerance=tolerance, feed_loss=feed_loss, duty=duty, distance=distance, population=population,
        reflection=reflection, body=body, accept_far_field=accept_far_field, warn_at=warn_at,
        rules=rules or "fcc", power_limits=power_limits or (), service=service,
        device_class=cast(DeviceClass | None, device_class), tpc=tpc, radar_detection=radar_detection,
        in_vehicle=in_vehicle, hop_channels=hop_channels, bandwidth=bandwidth, bandwidth_26db=bandwidth_26db,
        bandwidth_99=bandwidth_99,
    )  # fmt: skip
    if as_json:
        terminal.show_json(result_json(evaluation, power=evaluation.power, gains=evaluation.allowed_gains))
    else:
        terminal.show(*describe_single(evaluation))
    return exit_for(evaluation.verdict, fail_on)
