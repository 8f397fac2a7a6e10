about: A write that ends its task needs no model call after its approval.
facts: [The laptop's screen cracked when it fell this morning.]
turns:
  - user: My screen is cracked, please open a ticket
    job: A confirmed ticket
    model:
      - primary: {to_ticket: {request: A ticket for a cracked screen}}
      - ticket:
          - create_ticket: {content: Cracked screen, description: The screen is cracked.}
          - complete_or_escalate: {outcome: done}
  - user: looks good to me, go ahead
    job: A confirmed ticket
    expect: {receipts: [create_ticket], stack: [primary]}
finally:
  tickets: [{status: Pending}]
