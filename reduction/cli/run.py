"""`reduction run`: a campaign's tables, figures and report, with a summary on the terminal."""

import argparse
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("campaign", help="the campaign's TOML file")
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="the folder for the results")
    parser.add_argument("--tables-only", action="store_true", help="write only the CSV tables")


def main(arguments: argparse.Namespace) -> None:
    from reduction.campaign import load_campaign
    from reduction.output.delimited import write_csv
    from reduction.output.folder import staged
    from reduction.pipeline import log_files, run

    campaign = load_campaign(arguments.campaign)
    results = run(campaign)
    with staged(arguments.out, [Path(arguments.campaign), *log_files(campaign)]) as folder:
        for name, table in results.tables.items():
            write_csv(table, folder / f"{name}.csv")
