about: A doubtful answer is read from the card alone, and a card that comes again says why.
scripted_only: true
turns:
  - user: Open a ticket, my mouse is broken
    model:
      - primary: {to_ticket: {request: Broken mouse}}
      - ticket:
          - create_ticket: {content: Broken mouse, description: It does not click.}
          - complete_or_escalate: {outcome: done}
  - user: whatever you reckon
    model:
      - primary: {read_answer: {meaning: other}}
      - ticket:
          - create_ticket: {content: Broken mouse, description: It does not click.}
          - complete_or_escalate: {outcome: done}
    expect: {reply: same as before, receipts: []}
  - user: fire away
    model:
      - {primary: {read_answer: {meaning: yes}}, fail: throttled}
      - ticket:
          - create_ticket: {content: Broken mouse, description: It does not click.}
          - complete_or_escalate: {outcome: done}
    expect: {receipts: []}
  - user: fire away
    model:
      - primary: {read_answer: {meaning: yes}}
        show_request: true
        never_sees: [my mouse is broken, whatever you reckon]
    expect: {receipts: [create_ticket], stack: [primary]}
finally:
  tickets: [{status: Pending}]
