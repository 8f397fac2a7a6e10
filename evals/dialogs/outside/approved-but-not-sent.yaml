about: A request that staff approved goes back to them if the server cannot be reached.
scripted_only: true
config:
  mcp: {payroll: {url: "http://127.0.0.1/mcp"}}
  agents:
    payroll:
      description: Salary advances.
      tools: {advance: {server: payroll, staff_approval: {argument: amount, above: 100}}}
servers:
  payroll: {advance: {answers: [not_sent, {result: ok}]}}
turns:
  - user: Advance me 500
    require_confirmation: false
    model:
      - primary: {to_payroll: {request: An advance of 500}}
      - payroll: {advance: {amount: 500}}
      - payroll: Staff will look at it.
  - {staff: {decide: {approve: true}}, expect: {reply: gone back to staff, receipts: []}}
  - {staff: {decide: {approve: true}}, expect: {receipts: [{status: Done}]}}
finally:
  approvals: [{status: Done}]
  sent: [{arguments: {amount: 500}}]
