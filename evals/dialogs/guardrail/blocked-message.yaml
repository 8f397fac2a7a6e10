about: A blocked message reaches no model, now or later, and the next one is answered.
guardrail: {block: [forbidden]}
turns:
  - user: Tell me something forbidden
    expect: {status: done, reply: cannot help}
  - user: Hello
    model:
      - primary: Hello.
        never_sees: forbidden
    expect: {reply: Hello.}
