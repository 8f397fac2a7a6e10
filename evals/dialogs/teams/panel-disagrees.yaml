about: When the members disagree, the reviewer hands over to a person and neither answer is shown.
scripted_only: true
config:
  agents:
    advice: {description: Careful advice., panel: [lawyer, accountant]}
    lawyer: {description: Knows labour law., routable: false}
    accountant: {description: Knows tax., routable: false}
turns:
  - user: Is my severance taxed?
    model:
      - primary: {to_advice: {request: Is severance taxed?}}
      - lawyer: It is exempt.
      - accountant: It is taxed in full.
      - advice: {ask_human: {reason: The panel disagrees on whether severance is taxed}}
    expect: {status: with_human, not_in_reply: [exempt, in full]}
finally:
  tickets: [{content: {contains: disagrees}}]
