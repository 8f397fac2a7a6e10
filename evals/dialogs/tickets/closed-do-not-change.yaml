about: Finished and canceled tickets refuse every change, before any confirmation is shown.
given:
  tickets:
    - {id: TICKET-7K2M9QX4, content: Old mouse, status: Finished}
    - {id: TICKET-3B8D4F6H, content: Old chair, status: Canceled}
turns:
  - user: Cancel TICKET-7K2M9QX4, and retitle TICKET-3B8D4F6H to "New chair"
    model:
      - primary: {to_ticket: {request: Cancel one ticket and retitle another}}
      - ticket:
          - cancel_ticket: {ticket_id: TICKET-7K2M9QX4}
          - update_ticket: {ticket_id: TICKET-3B8D4F6H, content: New chair}
      - ticket: Both are closed, so they cannot change.
    expect:
      status: done
      tools: [to_ticket, {tool: cancel_ticket, error: closed}, {tool: update_ticket, error: closed}]
      pending: []
