about: An agent that reads documents confirms its writes, even with confirmation off.
scripted_only: true
config:
  mcp: {payroll: {url: "http://127.0.0.1/mcp"}}
  confirmation: {advance: never}
  agents: {payroll: {description: Salary advances., documents: ".", tools: {advance: {server: payroll}}}}
servers:
  payroll: {advance: {answers: [{result: ok}]}}
turns:
  - user: Advance me 50
    require_confirmation: false
    model:
      - primary: {to_payroll: {request: An advance of 50}}
      - payroll: {advance: {amount: 50}}
    expect: {status: needs_confirmation}
