about: A change of context after the confirmation does not change the approved action.
turns:
  - user: Open a ticket, my mouse is broken
    context: {email: an@example.com}
    model:
      - primary: {to_ticket: {request: Broken mouse}}
      - ticket: {create_ticket: {content: Broken mouse, description: It does not click.}}
  - decide: [approve]
    context: {email: other@example.com, name: Someone Else}
    model:
      - ticket: It is open.
finally:
  tickets: [{email: an@example.com, name: null}]
  mail: [{to: an@example.com}]
