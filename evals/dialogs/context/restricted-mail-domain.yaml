about: An address outside the allowed domains gets no mail, and the ticket is opened all the same.
config: {mail: {allowed_domains: [example.com]}}
turns:
  - user: Open a ticket, my monitor is dead
    context: {email: an@example.net}
    require_confirmation: false
    model:
      - primary: {to_ticket: {request: Dead monitor}}
      - ticket: {create_ticket: {content: Dead monitor, description: No picture.}}
      - ticket: It is open.
finally:
  tickets: [{status: Pending}]
  mail: []
