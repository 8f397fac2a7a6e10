about: What the guardrail masks reaches no model.
scripted_only: true
guardrail: {mask: [12 Hang Bac]}
turns:
  - user: Hello, I live at 12 Hang Bac
    model:
      - primary: Hello.
        sees: I live at ****
        never_sees: Hang Bac
