about: An address in the request beats the user's own.
turns:
  - user: my email is an@example.com
    expect: {reply: I have noted}
  - user: open a ticket for a broken lamp
    expect: {reply: "Email: an@example.com"}
  - user: send updates to bo@example.com
    expect: {reply: "Email: bo@example.com", not_in_reply: Send updates}
