about: While the guardrail is down, no unchecked message reaches a model.
scripted_only: true
guardrail: {down: true}
turns:
  - user: Hello
    expect: {status: failed}
