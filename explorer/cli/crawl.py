"""``community-explorer crawl``."""

import re
from typing import IO, Any

import click

import explorer


@click.command()
@click.argument("service", type=click.Choice(["bluesky", "mastodon"], case_sensitive=False))
@click.argument("handles", nargs=-1)
@click.option("--out", "-o", required=True, metavar="DIR", help="The crawl's folder. Run again to resume.")
@click.option("--server", metavar="URL", help="The server to ask. Tokens are used only with this.")
@click.option("--ego", is_flag=True, help="Collect one user's 2-hop view.")
@click.option("--spread", type=int, metavar="N", help="Also collect accounts met that have N followers or more.")
@click.option("--bios", is_flag=True, help="Also keep the accounts' bios, for --evidence bio.")
@click.option("--budget", default=10_000, help="Stop after this many requests.")
@click.option("--estimate", is_flag=True, help="Only say how many requests it would take.")
@click.option(
    "--from-file",
    type=click.File(encoding="utf-8-sig", errors="replace"),
    help="Read handles from this file, one a line.",
)
@click.option("--shard", metavar="I/N", help="Take the I-th of N shares of the handles.")
@click.option("--concurrency", default=24, help="Connections at once.")
@click.option("--timeout", default=30.0, help="Seconds allowed for a request.")
@click.option("--contact", help="How the server's operator can reach you; sent in the User-Agent.")
def crawl(service: str, handles: tuple[str, ...], from_file: IO[str] | None, shard: str | None, **options: Any) -> None:
    """Collect the follower lists of HANDLES. Tokens come from BLUESKY_TOKENS or MASTODON_TOKENS."""
    share = re.fullmatch(r"([0-9]+)/([0-9]+)", shard or "")
    if shard and not share:
        raise click.UsageError("Write --shard as 2/5.")
    listed = [*handles, *(from_file.read().split() if from_file else ())]
    result = explorer.crawl(service, listed, shard=share and (int(share[1]), int(share[2])), **options)
    click.echo(f"{result!r} Requests made: {result.requests:,}.")
    if result.lists.get("failed"):
        click.echo("Some lists failed; run it again to retry them.", err=True)
