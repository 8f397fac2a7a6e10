about: IT starts with the passages, and passes the problem straight to the ticket agent.
facts: [It is the company VPN on my work laptop.]
turns:
  - user: The VPN will not connect
    job: The first IT answer
    model:
      - primary: {to_it: {request: The VPN will not connect}}
      - it: Quit the client and sign in again [[it/vpn.md]]. Did that help?
    expect: {citations: [it/vpn.md], states: sign in}
  - user: no, still failing
    model:
      - it: Shall I open a ticket?
  - user: "yes"
    job: From IT's offer to the ticket's card
    model:
      - it: {complete_or_escalate: {outcome: other_topic, to: ticket, request: The VPN will not connect, reason: Signed in again}}
      - ticket:
          - create_ticket: {content: VPN will not connect, description: Signing in again did not help.}
          - complete_or_escalate: {outcome: done}
        sees: Signed in again
    expect: {stack: [primary, ticket], pending: [create_ticket]}
