about: A no writes nothing and calls no model.
turns:
  - user: Open a ticket, my mouse is broken
    model:
      - primary: {to_ticket: {request: Broken mouse}}
      - ticket: {create_ticket: {content: Broken mouse, description: It does not click.}}
  - user: No thanks
    expect: {status: done, stack: [primary], pending: [], receipts: [], reply: have not done}
