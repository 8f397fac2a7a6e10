"""The confirmed ticket in LangGraph, as one Lambda: a router, a ticket agent, an interrupt before
the write, and DynamoDBSaver. It has no ownership, idempotency, audit, limits or HTTP layer."""

import json
import os
import uuid
from http.client import HTTPConnection
from typing import Any

import boto3
from langchain_aws import ChatBedrockConverse
from langchain_core.messages import SystemMessage
from langchain_core.tools import tool
from langgraph.graph import END, START, MessagesState, StateGraph
from langgraph.prebuilt import ToolNode
from langgraph.types import Command
from langgraph_checkpoint_aws import DynamoDBSaver

dynamodb = boto3.client("dynamodb")


@tool
def to_ticket(request: str) -> str:
    """Hand the request to the ticket agent."""
    return request


@tool
def create_ticket(content: str, description: str) -> dict[str, str]:
    """Open a support ticket."""
    ticket = {"id": f"TICKET-{uuid.uuid4().hex[:8].upper()}", "status": "Pending"}
    fields = {"PK": ticket["id"], "SK": "ticket", "content": content, "description": description}
    item = {name: {"S": value} for name, value in fields.items()}
    dynamodb.put_item(TableName=os.environ["TABLE"], Item=item)
    return ticket | {"summary": content}


@tool
def complete_or_escalate(outcome: str, reason: str = "") -> str:
    """Give up the conversation."""
    return f"{outcome}: {reason}"


router_model = ChatBedrockConverse(model="global.amazon.nova-2-lite-v1:0").bind_tools([to_ticket])
ticket_model = ChatBedrockConverse(model="global.anthropic.claude-sonnet-4-6").bind_tools(
    [create_ticket, complete_or_escalate]
)


def router(state: MessagesState) -> Any:
    answer = router_model.invoke([SystemMessage("Route the message."), *state["messages"]])
    return Command(goto="ticket") if answer.tool_calls else Command(update={"messages": [answer]})


def ticket(state: MessagesState) -> Any:
    answer = ticket_model.invoke([SystemMessage("Manage tickets."), *state["messages"]])
    writes = any(call["name"] == "create_ticket" for call in answer.tool_calls)
    return Command(update={"messages": [answer]}, goto="write" if writes else END)


builder = StateGraph(MessagesState)
builder.add_node(router).add_node(ticket)
builder.add_node("write", ToolNode([create_ticket, complete_or_escalate]))
builder.add_edge(START, "router").add_edge("write", "ticket")
graph = builder.compile(DynamoDBSaver(os.environ["TABLE"]), interrupt_before=["write"])


def handle(event: dict[str, str]) -> list[str]:
    """A message starts a thread, and an event without one approves what the thread waits for."""
    message = {"messages": [("user", event["message"])]} if "message" in event else None
    state = graph.invoke(message, {"configurable": {"thread_id": event["thread"]}})
    return [str(each.content) for each in state["messages"]]


def main() -> None:
    runtime = HTTPConnection(os.environ["AWS_LAMBDA_RUNTIME_API"])
    while True:
        runtime.request("GET", "/2018-06-01/runtime/invocation/next")
        invocation = runtime.getresponse()
        result = json.dumps(handle(json.load(invocation))).encode()
        request_id = invocation.headers["Lambda-Runtime-Aws-Request-Id"]
        runtime.request("POST", f"/2018-06-01/runtime/invocation/{request_id}/response", result)
        runtime.getresponse().read()


if __name__ == "__main__":
    main()
