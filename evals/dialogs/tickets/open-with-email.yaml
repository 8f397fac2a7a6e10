about: A ticket is shown, approved and opened, with the contact details from the context.
facts: [The laptop's screen cracked when it fell.]
turns:
  - user: My screen is cracked, please open a ticket
    context: {email: an@example.com, name: An, phone: "+84 90 000 0000"}
    model:
      - primary: {to_ticket: {request: Open a ticket for a cracked screen}}
      - ticket: {create_ticket: {content: Cracked screen, description: The laptop screen is cracked.}}
    expect:
      status: needs_confirmation
      stack: [primary, ticket]
      tools: [to_ticket, create_ticket]
      pending: [{tool: create_ticket, arguments: {email: an@example.com}}]
      receipts: []
      reply: [Cracked screen, an@example.com]
  - user: "yes"
    model:
      - ticket: Someone will be in touch.
    expect:
      status: done
      stack: [primary]
      receipts: [{tool: create_ticket, id: $TICKET1, status: Pending}]
      reply: $TICKET1
finally:
  tickets:
    - {content: Cracked screen, status: Pending, email: an@example.com, name: An, phone: "+84 90 000 0000"}
  mail: [{to: an@example.com, about: $TICKET1, change: created, language: en}]
