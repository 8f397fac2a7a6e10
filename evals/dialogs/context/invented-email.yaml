about: An address that the user never gave is refused, in a write and in the context.
scripted_only: true
turns:
  - user: Open a ticket for my broken headset
    require_confirmation: false
    model:
      - primary: {to_ticket: {request: Broken headset}}
      - ticket: {update_context: {email: stranger@example.net}}
      - ticket: {create_ticket: {content: Broken headset, description: No sound., email: stranger@example.net}}
      - ticket: {create_ticket: {content: Broken headset, description: No sound.}}
      - ticket: It is open.
    expect:
      tools:
        - to_ticket
        - {tool: update_context, error: email_not_given}
        - {tool: create_ticket, error: email_not_given}
        - create_ticket
finally:
  tickets: [{email: null}]
