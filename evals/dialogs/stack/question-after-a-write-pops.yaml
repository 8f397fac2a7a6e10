about: A reply that follows a successful write pops the frame, even if it is a question.
turns:
  - user: Open a ticket, my mouse is broken
    require_confirmation: false
    model:
      - primary: {to_ticket: {request: Broken mouse}}
      - ticket: {create_ticket: {content: Broken mouse, description: It does not click.}}
      - ticket: Is there anything else?
    expect: {stack: [primary]}
finally:
  tickets: [{status: Pending}]
