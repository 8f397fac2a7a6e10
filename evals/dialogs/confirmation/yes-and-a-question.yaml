about: A yes with a question approves, and then the question is answered.
turns:
  - user: Open a ticket, my mouse is broken
    model:
      - primary: {to_ticket: {request: Broken mouse}}
      - ticket:
          - create_ticket: {content: Broken mouse, description: It does not click.}
          - complete_or_escalate: {outcome: done}
  - user: Yes. How long will that take?
    model:
      - ticket: I cannot say when staff will get to it.
        sees: "still to be answered: How long will that take?"
    expect: {receipts: [create_ticket], speakers: [ticket, ticket], stack: [primary]}
finally:
  tickets: [{status: Pending}]
