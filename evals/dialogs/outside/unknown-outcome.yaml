about: A write that got no answer is not sent again. The user and staff are told, and staff settle it.
scripted_only: true
config:
  mcp: {payroll: {url: "http://127.0.0.1/mcp"}}
  agents: {payroll: {description: Salary advances., tools: {advance: {server: payroll}}}}
servers:
  payroll: {advance: {answers: [unanswered]}}
turns:
  - user: Advance me 50
    require_confirmation: false
    model:
      - primary: {to_payroll: {request: An advance of 50}}
      - payroll: {advance: {amount: 50}}
    expect: {receipts: [], reply: I do not know whether it was done, stack: [primary]}
  - staff: {decide: {approve: true}}
    expect: {reply: this was done}
finally:
  approvals: [{status: Done}]
  sent: [{tool: advance}]
