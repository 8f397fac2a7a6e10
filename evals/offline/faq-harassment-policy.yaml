about: A plain policy question is not for a person, and a quoted question is not the desk's.
documents:
  conduct.md: "Harassment policy: harassment is never tolerated. Can I report it anonymously? Yes."
turns:
  - user: What is the harassment policy?
    expect: {reply: never tolerated}
  - user: book a room
    expect: {agent: booking}
