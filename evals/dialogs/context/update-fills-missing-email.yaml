about: An update takes the email from the context only if the record has none.
given:
  tickets:
    - {id: TICKET-7K2M9QX4, content: Mouse}
    - {id: TICKET-3B8D4F6H, content: Chair, email: team@example.com}
turns:
  - user: Retitle TICKET-7K2M9QX4 to "Left button", and TICKET-3B8D4F6H to "Armrest"
    context: {email: an@example.com}
    require_confirmation: false
    model:
      - primary: {to_ticket: {request: Retitle two tickets}}
      - ticket: {update_ticket: {ticket_id: TICKET-7K2M9QX4, content: Left button}}
      - ticket: {update_ticket: {ticket_id: TICKET-3B8D4F6H, content: Armrest}}
      - ticket: Both are changed.
finally:
  tickets: [{content: Left button, email: an@example.com}, {content: Armrest, email: team@example.com}]
  mail: [{change: updated}, {change: updated}]
