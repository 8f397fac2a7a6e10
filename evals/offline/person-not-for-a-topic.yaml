about: A meeting about harassment is no report.
turns:
  - user: book a room tomorrow at 3 for harassment training with Sue
    expect: {reply: "Reason: Harassment training with Sue"}
