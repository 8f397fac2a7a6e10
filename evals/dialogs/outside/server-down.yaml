about: A server that is down gives a clear reply, and the other agents go on.
scripted_only: true
config:
  mcp: {payroll: {url: "http://127.0.0.1/mcp"}}
  agents: {payroll: {description: Salary advances., tools: {advance: {server: payroll}}}}
turns:
  - user: Advance me 50, and list my tickets
    model:
      - primary: [{to_payroll: {request: An advance of 50}}, {to_ticket: {request: List my tickets}}]
      - ticket: {list_tickets: {}}
      - ticket: You have no tickets.
    expect: {reply: [cannot be reached, no tickets], stack: [primary]}
