"""Makes one of the stack's tables equal to a restored copy of it.

DynamoDB restores into a new table, which the stack knows nothing about. Copying back keeps the
stack's own table, with its stream, its expiry and its permissions. It can be run again after a
failure.
"""

import argparse
import sys
from collections.abc import Iterator
from typing import Any

import boto3
from botocore.exceptions import BotoCoreError, ClientError


def items(table: Any) -> Iterator[dict[str, Any]]:
    pages = table.meta.client.get_paginator("scan")
    for page in pages.paginate(TableName=table.name, ConsistentRead=True):
        yield from page["Items"]


def mirror(copy: Any, live: Any, apply: bool) -> tuple[int, int]:
    """How many items the copy has, and how many others the live table has."""
    kept = set()
    with live.batch_writer() as writer:
        for item in items(copy):
            kept.add((item["pk"], item["sk"]))
            if apply:
                writer.put_item(Item=item)
    others = [key for item in items(live) if (key := (item["pk"], item["sk"])) not in kept]
    if apply:
        with live.batch_writer() as writer:
            for partition, sort in others:
                writer.delete_item(Key={"pk": partition, "sk": sort})
    return len(kept), len(others)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("copy", help="the restored table, which is only read")
    parser.add_argument("live", help="the stack's table")
    parser.add_argument("--apply", action="store_true", help="without it, nothing is changed")
    options = parser.parse_args()
    try:
        dynamodb = boto3.resource("dynamodb")
        copy, live = dynamodb.Table(options.copy), dynamodb.Table(options.live)
        written, deleted = mirror(copy, live, options.apply)
    except (BotoCoreError, ClientError) as error:
        sys.exit(f"{options.copy} to {options.live}: {error}")
    outcome = "done" if options.apply else "nothing changed; add --apply"
    print(f"{written} items to write and {deleted} to delete in {options.live}: {outcome}")


if __name__ == "__main__":
    main()
