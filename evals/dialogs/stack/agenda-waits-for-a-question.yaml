about: An agenda waits while its first task asks a question.
facts: [One leg of the chair is loose.]
turns:
  - user: Open a ticket, and tell me the hotel expenses limit
    require_confirmation: false
    model:
      - primary: [{to_ticket: {request: Open a ticket}}, {to_faq: {request: What is the hotel expenses limit?}}]
      - ticket: What is the ticket about?
    expect: {speakers: [ticket], stack: [primary, ticket]}
  - user: My chair wobbles
    model:
      - ticket: {create_ticket: {content: Wobbly chair, description: The chair wobbles.}}
      - ticket: It is open.
      - faq: Up to 2,000,000 VND a night [[expenses.md]].
    expect: {agent: faq, citations: [expenses.md], stack: [primary]}
finally:
  tickets: [{status: Pending}]
