about: Of two pending actions, the one that the decisions leave out is declined, and none is decided twice.
scripted_only: true
turns:
  - user: Open one ticket for my mouse and one for my chair
    model:
      - primary: {to_ticket: {request: Two tickets}}
      - ticket:
          - create_ticket: {content: Mouse, description: It does not click.}
          - create_ticket: {content: Chair, description: It wobbles.}
    expect: {pending: [create_ticket, create_ticket]}
  - decide: [approve]
    model:
      - ticket: One is open.
        show_request: true
    expect: {receipts: [create_ticket], pending: []}
  - decide: [approve, approve]
    expect: {refused: already decided}
finally:
  tickets: [{content: Mouse}]
