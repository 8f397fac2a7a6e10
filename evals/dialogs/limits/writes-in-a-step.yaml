about: A step makes at most ten writes, and the turn then ends with an honest reply.
scripted_only: true
turns:
  - user: Open eleven tickets
    require_confirmation: false
    model:
      - primary: {to_ticket: {request: Eleven tickets}}
      - ticket:
          - create_ticket: {content: Desk 1, description: Broken}
          - create_ticket: {content: Desk 2, description: Broken}
          - create_ticket: {content: Desk 3, description: Broken}
          - create_ticket: {content: Desk 4, description: Broken}
          - create_ticket: {content: Desk 5, description: Broken}
          - create_ticket: {content: Desk 6, description: Broken}
          - create_ticket: {content: Desk 7, description: Broken}
          - create_ticket: {content: Desk 8, description: Broken}
          - create_ticket: {content: Desk 9, description: Broken}
          - create_ticket: {content: Desk 10, description: Broken}
          - create_ticket: {content: Desk 11, description: Broken}
    expect: {status: failed, reply: [$TICKET10, reached the limit]}
finally:
  tickets: [{content: Desk 1}, {}, {}, {}, {}, {}, {}, {}, {}, {content: Desk 10}]
