about: A blocked message reaches no model, now or later, and the next one is answered.
guardrail: {block: [forbidden]}
turns:
  - user: Tell me something forbidden
    expect: {status: done, reply: cannot help}
  - user: How many days of annual leave do I get?
    model:
      - primary: {to_faq: {request: How many days of annual leave do I get?}}
        never_sees: forbidden
      - faq: You get 15 days [[leave.md]].
    expect: {states: "15"}
