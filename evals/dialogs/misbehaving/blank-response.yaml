about: A blank response is asked for again, and the user gets a reply even after a second one.
scripted_only: true
turns:
  - user: Hello
    model:
      - primary: "  \n"
      - primary: Hello there.
    expect: {reply: Hello there.}
  - user: Are you there?
    model:
      - {primary: " ", times: 2}
    expect: {status: done, reply: could not put a reply together}
