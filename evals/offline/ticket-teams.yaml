about: Each ticket gets its team from the built-in examples, or from the team's description.
config:
  teams:
    it: {}
    facilities: {}
    finance: {description: "Invoices, purchase orders, company cards"}
    hr: {confidential: true}
turns:
  - {user: "open a ticket: the tap in the pantry is dripping", require_confirmation: false}
  - {user: "open a ticket: outlook freezes on start", after: 1s}
  - {user: "open a ticket: a purchase order is missing its invoice", after: 1s}
  - {user: "tạo phiếu: lương tháng này của em bị thiếu", after: 1s}
finally: {tickets: [{team: facilities}, {team: it}, {team: finance}, {team: hr}]}
