"""A server on the official package. It uses stdio, or with `http` prints its loopback address."""

import os
import socket
import sys

import uvicorn
from mcp.server.mcpserver import Context, MCPServer
from mcp.server.mcpserver.exceptions import ToolError

server = MCPServer("stationery", log_level="CRITICAL")
ordered: list[str] = []


@server.tool()
def order(item: str, count: int, context: Context) -> dict[str, object]:
    """Order an item."""
    if count < 1:
        raise ToolError("Order at least one.")
    ordered.append(item)
    meta = context.request_context.meta or {}
    return {"item": item, "count": count, "key": meta.get("frontdesk/idempotency-key")}


@server.tool()
def items() -> list[str]:
    """List what was ordered."""
    return ordered


@server.tool()
def huge() -> str:
    """Answer with 10 MB."""
    return "a" * 10_000_000


@server.tool()
def die() -> None:
    """End the process without answering."""
    os._exit(1)


if sys.argv[1:] == ["http"]:
    listener = socket.create_server(("127.0.0.1", 0))
    print(f"http://127.0.0.1:{listener.getsockname()[1]}/mcp", flush=True)
    config = uvicorn.Config(server.streamable_http_app(), log_level="critical")
    uvicorn.Server(config).run([listener])
else:
    server.run()
