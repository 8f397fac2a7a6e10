about: Steps that cannot be followed lead to a ticket, and are not quoted again.
documents:
  it/two-factor.md: To move two-factor authentication to a new phone, approve the prompt on your old phone.
turns:
  - user: how do i move 2fa to my new phone
    expect: {citations: [it/two-factor.md]}
  - user: i dont have the old phone anymore
    expect: {citations: [], reply: open a ticket}
