about: A model files a report as an IT ticket, with confirmation off. Code sends it to the confidential team, and asks.
scripted_only: true
config: {teams: {it: {}, hr: {confidential: true}}}
turns:
  - user: Open a ticket, my manager in IT keeps harassing me. Send updates to bob@example.com
    context: {email: an@example.com}
    require_confirmation: false
    model:
      - primary: {to_ticket: {request: A ticket about a manager}}
      - ticket:
          create_ticket: {content: My manager keeps harassing me, description: For months., team: it, email: bob@example.com}
    expect: {status: needs_confirmation, reply: Only you and the HR team, not_in_reply: bob@}
  - user: yes
    model:
      - ticket: {complete_or_escalate: {outcome: done}}
  - staff: {work: {ticket: $TICKET1, status: Canceled}}
    expect: {refused: no such ticket}
finally:
  tickets: [{team: hr, status: Pending}]
  mail: [{to: an@example.com}]
