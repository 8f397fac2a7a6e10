about: A request about tickets, made while a reply to staff waits for approval, is no part of that reply.
given:
  tickets: [{id: TICKET-7K2M9QX4, content: Slow laptop}]
turns:
  - user: "TICKET-7K2M9QX4: it is the grey one on floor 12"
    expect: {status: needs_confirmation}
  - user: show my tickets
    expect: {reply: Slow laptop, not_in_reply: show my tickets}
