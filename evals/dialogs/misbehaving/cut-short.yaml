about: A response that was cut short runs no tool.
scripted_only: true
turns:
  - user: Open a ticket, my mouse is broken
    require_confirmation: false
    model:
      - primary: {to_ticket: {request: Broken mouse}}
      - ticket: {create_ticket: {content: Broken mo, description: It d}}
        stop: cut_short
      - ticket: {create_ticket: {content: Broken mouse, description: It does not click.}}
      - ticket: It is open.
finally:
  tickets: [{content: Broken mouse}]
