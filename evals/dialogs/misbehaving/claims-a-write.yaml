about: Words beside a proposed write are not shown, and a claim makes no receipt.
scripted_only: true
turns:
  - user: Open a ticket, my mouse is broken
    model:
      - primary: {to_ticket: {request: Broken mouse}}
      - ticket:
          - I have opened TICKET-22222222.
          - create_ticket: {content: Broken mouse, description: It does not click.}
    expect: {status: needs_confirmation, receipts: [], not_in_reply: TICKET-22222222}
