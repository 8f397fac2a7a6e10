about: An update that changes nothing is refused, and owes no mail.
scripted_only: true
given:
  tickets: [{id: TICKET-7K2M9QX4, content: Slow laptop, email: an@example.com}]
turns:
  - user: Please update TICKET-7K2M9QX4
    model:
      - primary: {to_ticket: {request: Update TICKET-7K2M9QX4}}
      - ticket: {update_ticket: {ticket_id: TICKET-7K2M9QX4}}
      - ticket: What should change?
    expect: {tools: [to_ticket, {tool: update_ticket, error: nothing_to_change}], stack: [primary, ticket]}
