about: Only members of its group have a restricted tool.
scripted_only: true
config:
  mcp: {payroll: {url: "http://127.0.0.1/mcp"}}
  agents:
    payroll:
      description: Payroll reports.
      tools: {report: {server: payroll, read_only: true, groups: [managers]}}
servers:
  payroll: {report: {answers: [{result: Tổng 900 triệu}]}}
turns:
  - user: Cho tôi xem báo cáo lương
    model:
      - primary: {to_payroll: {request: Báo cáo lương}}
      - payroll: {report: {}}
      - {payroll: Bạn không có quyền xem., never_sees: 900 triệu}
    expect: {tools: [to_payroll, {error: unknown_tool}]}
  - as: binh
    groups: [managers]
    user: Cho tôi xem báo cáo lương
    model:
      - primary: {to_payroll: {request: Báo cáo lương}}
      - payroll: {report: {}}
      - {payroll: Tổng là 900 triệu., sees: 900 triệu}
    expect: {tools: [to_payroll, report]}
