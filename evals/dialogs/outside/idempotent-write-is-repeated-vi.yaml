about: An idempotent write that got no answer is sent again under the same key.
scripted_only: true
config:
  mcp: {payroll: {url: "http://127.0.0.1/mcp"}}
  agents: {payroll: {description: Salary advances., tools: {advance: {server: payroll, idempotent: true}}}}
servers:
  payroll: {advance: {answers: [unanswered, {result: ok}]}}
turns:
  - user: Cho tôi tạm ứng 50
    require_confirmation: false
    model:
      - primary: {to_payroll: {request: Tạm ứng 50}}
      - payroll: {advance: {amount: 50}}
      - payroll: Xong rồi nhé.
    expect: {status: done, receipts: [{status: Done}]}
finally:
  sent: [{key: $KEY1}, {key: $KEY1}]
