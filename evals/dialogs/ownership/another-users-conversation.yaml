about: Nobody else can write into a conversation or approve its actions.
turns:
  - user: Open a ticket, my mouse is broken
    model:
      - primary: {to_ticket: {request: Broken mouse}}
      - ticket: {create_ticket: {content: Broken mouse, description: It does not click.}}
  - {as: binh, conversation: an, user: "yes", expect: {refused: no such conversation}}
  - {as: binh, conversation: an, decide: [approve], expect: {refused: no such conversation}}
