about: A turn that has spent its token budget stops, and still gives its receipt.
scripted_only: true
config: {limits: {tokens_per_turn: 10000}}
turns:
  - user: Open a ticket, my mouse is broken
    require_confirmation: false
    model:
      - {primary: {to_ticket: {request: Broken mouse}}, tokens: 4000}
      - {ticket: {create_ticket: {content: Broken mouse, description: It does not click.}}, tokens: 7000}
    expect: {status: failed, receipts: [create_ticket], reply: reached the limit}
finally:
  tickets: [{status: Pending}]
