about: What the guardrail masks reaches no model.
guardrail: {mask: [hunter2]}
turns:
  - user: Hello, my password is hunter2
    model:
      - primary: Please never share a password.
        sees: my password is ****
        never_sees: hunter2
