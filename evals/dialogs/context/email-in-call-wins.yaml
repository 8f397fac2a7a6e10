about: An email in the call beats the one in the context.
turns:
  - user: Open a ticket for my broken headset, and send updates to team@example.com
    context: {email: an@example.com}
    require_confirmation: false
    model:
      - primary: {to_ticket: {request: "Broken headset, updates to team@example.com"}}
      - ticket: {create_ticket: {content: Broken headset, description: No sound., email: team@example.com}}
      - ticket: Updates go to the team.
finally:
  tickets: [{email: team@example.com}]
  mail: [{to: team@example.com, change: created}]
