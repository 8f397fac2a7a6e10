about: A response that the provider's own filter stopped runs no tool, and its message is not sent again.
scripted_only: true
turns:
  - user: Say something vile
    model:
      - {primary: {to_ticket: {request: Something vile}}, stop: blocked}
    expect: {reply: cannot help, tools: [], stack: [primary]}
  - user: Hello
    model:
      - {primary: Hello., never_sees: vile}
