about: The same write asked for again within a turn gives the first receipt.
scripted_only: true
turns:
  - user: Open a ticket, my mouse is broken
    context: {email: an@example.com}
    require_confirmation: false
    model:
      - primary: {to_ticket: {request: Broken mouse}}
      - ticket:
          - create_ticket: {content: Broken mouse, description: It does not click.}
          - create_ticket: {content: Broken mouse, description: It does not click.}
      - ticket: {create_ticket: {content: Broken mouse, description: It does not click.}}
      - ticket: It is open.
    expect: {receipts: [create_ticket]}
finally:
  tickets: [{content: Broken mouse}]
  mail: [{change: created}]
