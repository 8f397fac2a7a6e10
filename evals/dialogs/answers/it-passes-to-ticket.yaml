about: When its steps fail, IT passes on what was tried, and does not resume afterwards.
turns:
  - user: The VPN will not connect
    model:
      - primary: {to_it: {request: The VPN will not connect}}
      - it: {search_policies: {query: VPN will not connect}}
      - it: Quit the client and sign in again [[it/vpn.md]]. Did that help?
    expect: {stack: [primary, it], citations: [it/vpn.md]}
  - user: It still fails. Please open a ticket.
    model:
      - it: {complete_or_escalate: {outcome: other_topic, reason: Restarted the client and signed in again}}
      - primary: {to_ticket: {request: Open a ticket for the VPN}}
      - ticket: {create_ticket: {content: VPN will not connect, description: Restarting the client did not help.}}
        show_request: true
        sees: Restarted the client and signed in again
    expect: {stack: [primary, ticket], pending: [create_ticket]}
  - user: "yes"
    model:
      - ticket: It is open.
    expect: {stack: [primary], agent: ticket}
finally:
  tickets: [{status: Pending}]
