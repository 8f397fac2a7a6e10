about: A question keeps the agent on top, so the answer reaches it with no routing call.
turns:
  - user: I need to open a ticket
    require_confirmation: false
    model:
      - primary: {to_ticket: {request: Open a ticket}}
      - ticket: What is the problem?
    expect: {status: done, agent: ticket, stack: [primary, ticket]}
  - user: The door badge reader on floor 3 is dead, nobody can get in. It is urgent.
    model:
      - ticket: {create_ticket: {content: Badge reader dead, description: Nobody can enter floor 3., priority: urgent}}
        sees: [What is the problem?, floor 3]
      - ticket: It is marked as urgent.
    expect: {stack: [primary], tools: [create_ticket], receipts: [create_ticket], pending: []}
finally:
  tickets: [{priority: urgent, status: Pending}]
