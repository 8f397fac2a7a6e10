about: A tool set to "always" is confirmed even when the conversation has switched confirmation off.
config: {confirmation: {cancel_ticket: always}}
given:
  tickets: [{id: TICKET-7K2M9QX4, content: Slow laptop}]
turns:
  - user: Cancel TICKET-7K2M9QX4
    require_confirmation: false
    model:
      - primary: {to_ticket: {request: Cancel TICKET-7K2M9QX4}}
      - ticket: {cancel_ticket: {ticket_id: TICKET-7K2M9QX4}}
    expect: {status: needs_confirmation, receipts: []}
